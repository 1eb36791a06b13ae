package table

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/wallfit/wallfit/internal/dev/testenv"
)

// published reads one of the 3.5 GHz tables: the level or loss of each complete row, and the lines of the others.
func published(t *testing.T, name string, measure Column) (values []float64, incomplete []int) {
	table, err := Read(testenv.Data(t, "tables", name), []Column{Point, Distance, measure}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	columns := []string{Distance.Name}
	for _, at := range table.Others() {
		if strings.HasPrefix(table.Header[at], "Num_") {
			column, _ := table.Bind(at, Plain)
			columns = append(columns, column)
		}
	}
	for _, row := range table.Rows {
		value, mark, err := row.Level(measure.Name)
		if err != nil || len(columns) != 6 {
			t.Fatal(err, columns)
		}
		if mark == Measured && slices.ContainsFunc(columns, row.Blank) {
			incomplete = append(incomplete, row.Line)
		} else if mark == Measured {
			values = append(values, value)
		}
	}
	return values, incomplete
}

func TestPublishedTables(t *testing.T) {
	losses, _ := published(t, "PL_Comms_C1.csv", PathLoss)
	levels, _ := published(t, "RD_Comms_C1.csv", Level)
	if len(losses) != 718 || !slices.EqualFunc(losses, levels, func(loss, level float64) bool { return loss == 10-level }) {
		t.Errorf("%d losses do not match %d levels at 10 dBm", len(losses), len(levels))
	}
	if losses, incomplete := published(t, "PL_Comms_C2.csv", PathLoss); !slices.Equal(incomplete, []int{190}) || slices.Min(losses) != -60 {
		t.Errorf("incomplete lines %v", incomplete)
	}
	if losses, incomplete := published(t, "PL_Library_C1.csv", PathLoss); len(losses) != 343 || incomplete != nil {
		t.Errorf("%d rows, incomplete lines %v", len(losses), incomplete)
	}
}

func TestKellysTable(t *testing.T) {
	table, err := Read(testenv.Data(t, "tables", "kelly-880mhz.csv"), []Column{Level, {Name: "simulated", Unit: DBm}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	var sum float64
	for _, row := range table.Rows {
		measured, _ := row.Number(Level.Name)
		simulated, _ := row.Number("simulated")
		sum += measured - simulated
	}
	if len(table.Rows) != 23 || math.Abs(sum/23-0.66) > 0.005 {
		t.Errorf("%d rows, mean error %.3f dB", len(table.Rows), sum/23)
	}
}
