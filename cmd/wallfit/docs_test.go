package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/surveys/site"
)

const repository = "../.."

func manualPages(t *testing.T) map[string]string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(repository, "docs", "*.md"))
	method, _ := filepath.Glob(filepath.Join(repository, "docs", "method", "*.md"))
	pages := map[string]string{}
	for _, path := range append(slices.Concat(paths, method), filepath.Join(repository, "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return pages
}

func codeBlocks(page, language string) (code string) {
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		code += block[1]
	}
	return code
}

func TestDemoAndTheManualsCommands(t *testing.T) {
	home := t.TempDir()
	output := wallfitIn(t, home, "demo")
	losses := regexp.MustCompile(`(?m)^(\w+) +\S+ +(\S+) +(\S+)$`).FindAllStringSubmatch(output[strings.Index(output, "Hidden truth"):], -1)
	if len(losses) != 5 || !strings.Contains(output, "simulated") {
		t.Fatalf("the demo prints:\n%s", output)
	}
	for _, loss := range losses {
		fittedDB, _ := strconv.ParseFloat(loss[2], 64)
		if hiddenDB, err := strconv.ParseFloat(loss[3], 64); err != nil || max(fittedDB-hiddenDB, hiddenDB-fittedDB) > 1 {
			t.Errorf("%s is fitted as %s dB, and was %s", loss[1], loss[2], loss[3])
		}
	}
	for path, page := range manualPages(t) {
		script := codeBlocks(page, "sh")
		if script == "" {
			continue
		}
		t.Run(strings.TrimPrefix(filepath.ToSlash(path), repository+"/"), func(t *testing.T) {
			if _, err := exec.LookPath("sh"); err != nil {
				t.Skip("needs a POSIX shell: put sh on PATH")
			}
			t.Parallel()
			shell := exec.Command("sh", "-exc", script)
			shell.Dir = t.TempDir()
			if err := os.CopyFS(shell.Dir, os.DirFS(home)); err != nil {
				t.Fatal(err)
			}
			if output, err := shell.CombinedOutput(); err != nil {
				t.Errorf("%v\n%s", err, output)
			}
		})
	}
}

// The commands that need hardware or the reader's own files cannot be run, but must at least be understood.
func TestOtherCommandsShownAreUnderstood(t *testing.T) {
	examples := newRootCommand().Example
	for _, command := range newRootCommand().Commands() {
		if examples += "\n" + command.Example; !strings.Contains(command.Example, "wallfit "+command.Name()) {
			t.Errorf("the help of %s has no example", command.Name())
		}
	}
	for _, page := range manualPages(t) {
		examples += "\n" + codeBlocks(page, "text")
	}
	for _, line := range regexp.MustCompile(`(?m)^ *wallfit ([^#>|&\n]*)`).FindAllStringSubmatch(examples, -1) {
		words := regexp.MustCompile(`(?:[^\s"']|"[^"]*"|'[^']*')+`).FindAllString(line[1], -1)
		for i := range words {
			words[i] = strings.NewReplacer(`"`, "", "'", "").Replace(words[i])
		}
		command, rest, err := newRootCommand().Find(words)
		if err == nil {
			err = command.ParseFlags(rest)
		}
		if err == nil {
			err = command.ValidateArgs(command.Flags().Args())
		}
		if err != nil {
			t.Errorf("%s: %v", line[0], err)
		}
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages := manualPages(t)
	for path, page := range pages {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(page, -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			_, err := os.Stat(target)
			heading := regexp.MustCompile(`(?im)^#+ \W*` + strings.ReplaceAll(regexp.QuoteMeta(link[2]), "-", `\W+`) + `\W*$`)
			if err != nil || link[2] != "" && !heading.MatchString(pages[target]) {
				t.Errorf("%s: %s leads nowhere", path, link[0])
			}
		}
	}
}

func TestTheManualsSiteLoads(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"site.yaml": codeBlocks(manualPages(t)[filepath.Join(repository, "docs", "file-formats.md")], "yaml"),
		"walls.csv": "x1,y1,x2,y2,material\n20,0,20,30,partition\n40,0,40,30,lift\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := site.Load(dir); err != nil {
		t.Error(err)
	}
}

// wallfitIn runs the real command in a folder, and returns its standard output.
func wallfitIn(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.Command("wallfit", args...)
	var messages strings.Builder
	cmd.Dir, cmd.Stderr = dir, &messages
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("wallfit %s: %v\n%s", strings.Join(args, " "), err, &messages)
	}
	return string(output)
}
