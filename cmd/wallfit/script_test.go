package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/wallfit/wallfit/internal/dev/testenv"
)

// TestMain puts the real command on PATH as wallfit, for the scripts and for exec.Command.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"wallfit": main})
}

// TestScripts runs testdata/script. Beyond testscript's own commands there are:
//
//	status N ARG...      run wallfit and expect that exit status
//	data PATH TARGET     copy a file or folder of the reference data, or skip without it
func TestScripts(t *testing.T) {
	type testKey struct{}
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": expectStatus,
			"data": func(ts *testscript.TestScript, _ bool, args []string) {
				copyData(ts, testenv.Data(ts.Value(testKey{}).(testing.TB), args[0]), ts.MkAbs(args[1]))
			},
		},
	})
}

func expectStatus(ts *testscript.TestScript, _ bool, args []string) {
	got, err := 0, ts.Exec("wallfit", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

func copyData(ts *testscript.TestScript, source, target string) {
	if data, err := os.ReadFile(source); err == nil {
		ts.Check(os.WriteFile(target, data, 0o666))
		return
	}
	ts.Check(os.CopyFS(target, os.DirFS(source)))
}
