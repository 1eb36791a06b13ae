package page

import (
	"archive/zip"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func eachRoute(visit func(method, path string)) {
	for _, pattern := range Routes() {
		method, path, _ := strings.Cut(strings.NewReplacer("{$}", "", "{id}", "a", "{name}", "a", "{file...}", "main.js").Replace(pattern), " ")
		visit(method, path)
	}
}

func TestEveryRouteIsGuarded(t *testing.T) {
	open := serve(t, depot(t))
	locked := serve(t, depot(t), func(c *Config) { c.Token = "SECRET" })
	eachRoute(func(method, path string) {
		expect := func(f *fixture, want int, query string, headers ...string) {
			if status, _ := f.send(method, path+query, nil, headers...); status != want {
				t.Errorf("%s %s%s with %q: %d, want %d", method, path, query, headers, status, want)
			}
		}
		expect(open, 403, "", "Host", "rebound.example")
		expect(open, 403, "", "Host", "localhost.rebound.example:80")
		expect(open, 403, "", "Origin", "http://other.example")
		expect(open, 403, "", "Origin", "http://127.0.0.1:1")
		expect(open, 403, "", "Origin", "null")
		if path != "/" {
			expect(open, 403, "", "Sec-Fetch-Site", "cross-site")
		}
		expect(locked, 401, "")
		expect(locked, 401, "?token=SECRE")
		expect(locked, 401, "", "Authorization", "Bearer ")
		expect(locked, 403, "?token=SECRET", "Host", "rebound.example")
	})
	for _, headers := range [][]string{{"Host", "localhost:1234"}, {"Host", "[::1]:1234"}, {"Origin", open.url}} {
		if status, reply := open.send("GET", "/api/state", nil, headers...); status != 200 {
			t.Errorf("with %q: %d %s", headers, status, reply)
		}
	}
	if status, reply := locked.send("GET", "/api/state", nil, "Authorization", "Bearer SECRET"); status != 200 {
		t.Errorf("with the token: %d %s", status, reply)
	}
}

func contents(t *testing.T, dir string) (listing string) {
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(filepath.Join(dir, name))
		listing += name + "\n" + string(data)
		return err
	}))
	return listing
}

func TestGetChangesNothing(t *testing.T) {
	for _, dir := range []string{depot(t), filepath.Join(t.TempDir(), "new")} {
		before := contents(t, filepath.Dir(dir))
		f := serve(t, dir)
		eachRoute(func(_, path string) { f.send("GET", path+"?name=predicted&tx=T1", nil) })
		if after := contents(t, filepath.Dir(dir)); after != before {
			t.Errorf("the folder became\n%s", after)
		}
	}
}

func TestNothingOutsideTheProjectIsServed(t *testing.T) {
	dir := depot(t)
	outside := filepath.Join(filepath.Dir(dir), "private.png")
	must(t, os.WriteFile(outside, []byte("\x89PNG\r\n\x1a\nprivate"), 0o666))
	if err := os.Symlink(outside, filepath.Join(dir, "plan.png")); err != nil {
		t.Skip("needs symbolic links:", err)
	}
	text := strings.Replace(siteYAML, "walls: walls.csv", "walls: walls.csv\n    background: {image: plan.png}", 1)
	must(t, os.WriteFile(filepath.Join(dir, "site.yaml"), []byte(text), 0o666))
	f := serve(t, dir)
	for _, path := range []string{"/api/picture", "/site.yaml", "/assets/../site.yaml", "/assets/..%2fserver.go", "/assets/steps"} {
		if status, reply := f.send("GET", path, nil); status != 404 {
			t.Errorf("%s: %d %s", path, status, reply)
		}
	}
	_, data := f.send("GET", "/api/zip", nil)
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	must(t, err)
	var names []string
	for _, file := range archive.File {
		names = append(names, file.Name)
	}
	if !slices.Equal(names, []string{"dépôt 1/site.yaml", "dépôt 1/walls.csv"}) {
		t.Errorf("the zip holds %q", names)
	}
}

func TestOnlyOfferedPortsAreOpened(t *testing.T) {
	f := serve(t, depot(t))
	for _, port := range []string{"", filepath.Join(f.dir, "site.yaml"), "replay://" + filepath.Join(f.dir, "site.yaml"), "tcp" + strings.TrimPrefix(f.url, "http")} {
		if status, reply := f.send("PUT", "/api/analyser", object{"port": port, "tx": []string{"T1"}}); status != 403 {
			t.Errorf("port %q: %d %s", port, status, reply)
		}
	}
	given := serve(t, depot(t), func(c *Config) { c.Analyser.Port = "given" })
	ask[object](given, "PUT", "/api/analyser", object{"port": "given", "tx": []string{"T1"}})
}

func TestUploadsAreLimited(t *testing.T) {
	server := New(Config{Dir: t.TempDir()})
	defer server.Close()
	request := httptest.NewRequest("POST", "http://localhost/api/drawings?frequency_mhz=880", strings.NewReader(wallsCSV))
	request.ContentLength = maxUploadBytes + 1
	reply := httptest.NewRecorder()
	if server.ServeHTTP(reply, request); reply.Code != http.StatusRequestEntityTooLarge {
		t.Errorf("%d %s", reply.Code, reply.Body)
	}
}
