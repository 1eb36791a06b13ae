package page

import (
	"fmt"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/accept"
	"github.com/wallfit/wallfit/internal/model/proof"
	"github.com/wallfit/wallfit/surveys/site"
)

func (f *fixture) judged() acceptanceReply {
	return ask[acceptanceReply](f, "GET", "/api/acceptance?test=final", nil)
}

// readNext reads the first point of the route, and returns its cell as it then stands.
func (f *fixture) readNext(levelDBm int64) (read shownCell) {
	f.Helper()
	before := f.judged()
	f.levelDBm.Store(levelDBm)
	for i, cell := range before.Floors[0].Cells {
		if cell.Point == before.Route[0] {
			id := strings.ReplaceAll(cell.Point, " ", "_")
			ask[receipt](f, "PUT", "/api/points/"+id, object{"x": cell.X, "y": cell.Y, "time_ms": now(), "test": "final", "name": cell.Point})
			read = f.judged().Floors[0].Cells[i]
		}
	}
	return read
}

func TestATestFromItsGridThroughARetest(t *testing.T) {
	f := serve(t, depot(t))
	f.edit(func(b *revisedBuilding) {
		b.Site.Acceptance = &site.Acceptance{Cells: new(3), AllowedFailures: new(0), Retest: &site.Retest{AfterFailures: new(1), Cells: new(6), AllowedFailures: new(1)}}
	})
	expect := func(verdict proof.Verdict, left int) {
		t.Helper()
		if now := f.judged(); now.Verdict != verdict || len(now.Route) != left {
			t.Fatalf("the verdict is %s with %q to read, want %s with %d", now.Verdict, now.Route, verdict, left)
		}
	}
	expect(accept.Incomplete, 3)
	f.refuses(404, "no readings yet", "POST", "/api/acceptance/record?test=final&format=xlsx", nil)
	ask[object](f, "PUT", "/api/analyser", object{"port": testPort, "acceptance": object{"test": "final"}})
	f.readNext(-50)
	f.readNext(-80)
	f.readNext(-50)
	expect(accept.Retest, 6)
	var last shownCell
	for _, levelDBm := range []int64{-80, -50, -50, -50, -50, -50} {
		last = f.readNext(levelDBm)
	}
	expect(proof.Pass, 0)

	for range 2 {
		ask[object](f, "POST", "/api/acceptance/scores", object{"test": "final", "readings": last.ReadingIDs, "voice_quality": 2})
	}
	expect(proof.Fail, 0)
	for _, cell := range f.judged().Floors[0].Cells {
		if cell.Point == last.Point {
			ask[object](f, "POST", "/api/acceptance/scores", object{"test": "final", "readings": cell.ReadingIDs, "withdraw": true})
		}
	}
	expect(accept.Incomplete, 1)
	if _, page := f.send("POST", "/api/acceptance/record?test=final&format=html", nil); !strings.Contains(strings.ToLower(page), "incomplete") {
		t.Errorf("the record is %.300s", page)
	}
	f.refuses(422, "", "GET", "/api/acceptance?test=../walls", nil)
	f.refuses(404, "no test", "POST", "/api/acceptance/scores", object{"test": "../surveys/walk", "readings": []string{"a"}, "withdraw": true})
}

func TestATestAndASurveyNeverMix(t *testing.T) {
	f := serve(t, depot(t))
	point := func(test string) object { return object{"x": 5, "y": 5, "time_ms": now(), "test": test} }
	f.connect()
	f.refuses(409, "connected for the survey", "PUT", "/api/points/a", point("final"))
	ask[object](f, "DELETE", "/api/analyser", nil)
	ask[object](f, "PUT", "/api/analyser", object{"port": testPort, "acceptance": object{"test": "final"}})
	for i, other := range []string{"", "earlier"} {
		f.refuses(409, "connected for test", "PUT", fmt.Sprint("/api/points/b", i), point(other))
	}
	f.refuses(409, "connected for test", "PUT", "/api/legs/c", object{"from": object{"x": 1, "y": 1, "time_ms": now() - 2000}, "to": object{"x": 3, "y": 1, "time_ms": now()}})
	saved := ask[receipt](f, "PUT", "/api/points/d", point("final"))
	if again := ask[receipt](serve(t, f.dir), "PUT", "/api/points/d", point("final")); len(again.Saved) != 1 || again.Saved[0] != saved.Saved[0] {
		t.Errorf("after a restart, the receipt %+v became %+v", saved, again)
	}
	if readings := stored(t, f.dir); len(readings) > 0 || f.judged().Judged != 1 {
		t.Errorf("the survey holds %+v, and the test %+v", readings, f.judged().Share)
	}
}
