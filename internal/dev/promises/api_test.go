package promises

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/dev/testenv"
)

func TestExportedAPIStays(t *testing.T) {
	packages := listPackages(t, nil, "-export", "-deps")
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(packages[path].Export) })
	var api []string
	for path, p := range packages {
		if !p.isPublic() {
			continue
		}
		loaded, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range loaded.Scope().Names() {
			for _, item := range describe(loaded.Scope().Lookup(name)) {
				if strings.Contains(item, "internal/") {
					t.Errorf("%s exposes an internal type: %s", path, item)
				}
				api = append(api, strings.TrimPrefix(path, module)+": "+item)
			}
		}
	}
	testenv.Snapshot(t, filepath.Join("testdata", "api.txt"), api)
}

func TestEachPublicPackageHasACommentAndAnExample(t *testing.T) {
	for path, p := range listPackages(t, nil) {
		if !p.isPublic() {
			continue
		}
		tests, _ := filepath.Glob(filepath.Join("..", "..", "..", strings.TrimPrefix(path, module), "*_test.go"))
		checked := false
		for _, file := range tests {
			source, _ := os.ReadFile(file)
			checked = checked || strings.Contains(string(source), "\nfunc Example") && strings.Contains(string(source), "// Output:")
		}
		if p.Doc == "" || !checked {
			t.Errorf("%s needs a package comment, and an example with checked output", path)
		}
	}
}

// describe gives an item for everything about an object that a caller can depend on.
func describe(object types.Object) []string {
	if !object.Exported() {
		return nil
	}
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", object.Name(), typeText(object.Type()), object.Val())}
	case *types.Func:
		return []string{"func " + object.Name() + strings.TrimPrefix(typeText(object.Type()), "func")}
	case *types.TypeName:
		return describeType(object)
	}
	return []string{"var " + object.Name() + " " + typeText(object.Type())}
}

func describeType(object *types.TypeName) []string {
	name := object.Name()
	// An interface is one item, as a further method would break those who implement it.
	items := []string{"type " + name + " " + typeText(object.Type().Underlying())}
	if structure, ok := object.Type().Underlying().(*types.Struct); ok {
		items[0] = "type " + name + " struct"
		for i := range structure.NumFields() {
			if field := structure.Field(i); field.Exported() {
				items = append(items, strings.TrimSpace(fmt.Sprintf("field %s.%s %s %s", name, field.Name(), typeText(field.Type()), structure.Tag(i))))
			}
		}
	}
	onValue := types.NewMethodSet(object.Type())
	for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
		receiver := name
		if onValue.Lookup(object.Pkg(), method.Obj().Name()) == nil {
			receiver = "*" + name
		}
		if method.Obj().Exported() {
			items = append(items, fmt.Sprintf("method (%s) %s%s", receiver, method.Obj().Name(), strings.TrimPrefix(typeText(method.Type()), "func")))
		}
	}
	return items
}

// typeText leaves out the names of a function's parameters, which are free to change.
func typeText(t types.Type) string {
	if signature, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return types.TypeString(t, func(p *types.Package) string { return strings.TrimPrefix(p.Path(), module) })
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for variable := range tuple.Variables() {
		variables = append(variables, types.NewParam(token.NoPos, nil, "", variable.Type()))
	}
	return types.NewTuple(variables...)
}
