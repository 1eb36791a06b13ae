//go:build !race

package drawing_test

const slowCompiler = false
