// Command dist builds a release archive for each GOOS/GOARCH given, with licence notices and checksums, in dist/.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const command = "./cmd/wallfit"

func main() {
	version := flag.String("version", "", "the release's name")
	ldflags := flag.String("ldflags", "", "passed to go build")
	flag.Parse()
	log.SetFlags(0)
	if err := release(cmp.Or(*version, "dev"), *ldflags, flag.Args()); err != nil {
		log.Fatal("dist: ", err)
	}
}

func release(version, ldflags string, platforms []string) error {
	if err := errors.Join(os.RemoveAll("dist"), os.Mkdir("dist", 0o777)); err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		goos, goarch, _ := strings.Cut(platform, "/")
		name, archive, err := build(target{goos, goarch}, version, ldflags)
		if err == nil {
			err = os.WriteFile(filepath.Join("dist", name), archive, 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		fmt.Println(filepath.Join("dist", name))
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return os.WriteFile(filepath.Join("dist", "SHA256SUMS"), sums, 0o666)
}

type target struct{ goos, goarch string }

func (t target) goTool(args ...string) (string, error) {
	tool := exec.Command("go", args...)
	tool.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.goos, "GOARCH="+t.goarch)
	tool.Stderr = os.Stderr
	output, err := tool.Output()
	return strings.TrimSpace(string(output)), err
}

func build(t target, version, ldflags string) (name string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "wallfit-dist")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	name = fmt.Sprintf("wallfit-%s-%s-%s", version, t.goos, t.goarch)
	folder := filepath.Join(stage, name)
	if _, err := t.goTool("build", "-trimpath", "-ldflags", ldflags, "-o", folder+string(filepath.Separator), command); err != nil {
		return "", nil, err
	}
	if err := addPapers(t, folder); err != nil {
		return "", nil, err
	}
	var packed bytes.Buffer
	if t.goos == "windows" {
		writer := zip.NewWriter(&packed)
		err = errors.Join(writer.AddFS(os.DirFS(stage)), writer.Close())
		return name + ".zip", packed.Bytes(), err
	}
	compressor := gzip.NewWriter(&packed)
	writer := tar.NewWriter(compressor)
	err = errors.Join(writer.AddFS(os.DirFS(stage)), writer.Close(), compressor.Close())
	return name + ".tar.gz", packed.Bytes(), err
}

func addPapers(t target, folder string) error {
	notices, err := noticesFor(t)
	if err != nil {
		return err
	}
	readme, err := os.ReadFile("README.md")
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(folder, "THIRD-PARTY-NOTICES.txt"), notices, 0o666),
		os.WriteFile(filepath.Join(folder, "README.md"), readme, 0o666),
		os.CopyFS(filepath.Join(folder, "docs"), os.DirFS("docs")),
	)
}
