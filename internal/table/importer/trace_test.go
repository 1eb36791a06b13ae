package importer

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/wallfit/wallfit/surveys/site"
)

func TestTracesThatAreNotPlainLevels(t *testing.T) {
	check(t, []readCase{
		{"traces/at-return-loss.csv", Options{}, "", "holds S11, a network measurement"},
		{"traces/at-s21.csv", Options{}, "", "holds S21"},
		{"traces/at-minmax.csv", Options{}, "T1 -62.00", "only the average is read"},
		{"traces/at-dbuv.csv", Options{}, "T1 -81.99", ""},
		{"traces/at-rtl.csv", Options{}, "T1 -62.00", "not calibrated"},
		{"traces/rtl.csv", Options{}, "", "is an analyser's trace"},
	})
}

// hackrfRow is 5 MHz in bins of 250 kHz, of which the first has a level of its own.
func hackrfRow(second, lowMHz int, firstDB float64) string {
	return fmt.Sprintf("2026-03-04, 10:00:%02d.123456, %d000000, %d000000, 250000.00, 80, %.2f%s\n", second, lowMHz, lowMHz+5, firstDB, strings.Repeat(", -90.00", 19))
}

func TestKindsOfTrace(t *testing.T) {
	s, plainRows := must(site.Load(sample("project"))), sweep("%.0f,%.2f\n", 1, 0)
	for _, c := range []struct{ text, want, says string }{
		{"# Hz S DB R 50\n" + sweep("%.0f %.2f 0\n", 1, 0), "S-parameters", ""},
		{"Measurement,Return Loss\n" + plainRows, "holds Return Loss", ""},
		{"Freq(Hz),VSWR\n" + sweep("%.0f,%.2f\n", 1, 110), "holds VSWR", ""},
		{"Site,S21\nFrequency (Hz),Level (dBm)\n" + plainRows, "T1 -61.50", ""},
		{"Frequency (Hz),Level (dB)\n" + plainRows, "T1 -61.50", "taken as dBm"},
		{"Frequency,Max Hold,Live\n" + sweep("%.0f,-20,%.2f\n", 1, 0), "T1 -61.50", "several traces"},
		{"Frequency_Hz,min_dbm,avg_dbm\n" + sweep("%.0f,-120,%.2f\n", 1, 0), "T1 -61.50", "only the average"},
		{"Frequency (Hz),Min (dBm),Max (dBm)\n" + sweep("%.0f,-120,%.2f\n", 1, 0), "T1 -61.50", "read from a maximum"},
		{"Frequency (Hz),Min Hold (dBm)\n" + plainRows, "holds only a minimum", ""},
		{"Trace Type,Max Hold\n" + sweep("%.0f,%.2f\n", 1, 9) + "Trace Type,Average\n" + plainRows, "T1 -61.50", "only the average"},
		{"Freq (MHz);Trace 1 (dBµV)\n" + sweep("%.1f;%.2f\n", 1e6, 106.99), "T1 -61.50", ""},
		{"Frequency,Level\nkHz,dBmV\n" + sweep("%.0f,%.2f\n", 1e3, 46.99), "T1 -61.50", ""},
		{sweep("%.0f,%.2f dBuV\n", 1, 106.99), "T1 -61.50", ""},
		{"y-Unit;dBµV/m;\n" + sweep("%.0f;%.2f;\n", 1, 130), "cannot be turned into dBm", ""},
		// The power mean of -60 and -70 is -62.60. The third sweep is not whole.
		{hackrfRow(0, 870, -90) + hackrfRow(0, 880, -60) + hackrfRow(0, 875, -90) + hackrfRow(1, 870, -30) + hackrfRow(1, 880, -70) +
			hackrfRow(1, 875, -90) + hackrfRow(2, 880, -20) + hackrfRow(2, 870, -90)[:90], "T1 -62.60", "not calibrated"},
		{"Monday\n" + hackrfRow(0, 880, -60) + strings.TrimSpace(hackrfRow(1, 880, -70)), "T1 -62.60", "not calibrated"},
		{"Frequency (Hz),Min,Avg,Max\n879e6,-9,-8,-7\n880e6,,-60,-50\n", "line 3: has 2 levels where the rows above have 3", ""},
		{hackrfRow(0, 880, -60)[:90] + "\n", "do not fill", ""},
	} {
		dir := t.TempDir()
		put(dir, "p.csv", c.text)
		result, err := Read(put(dir, "list.csv", "file,x,y,tx\np,1,1,T1\n"), s, Options{})
		if got := summary(result, err); !strings.Contains(got, c.want) {
			t.Errorf("%.60q: %s", c.text, got)
		} else if err == nil && (!strings.Contains(strings.Join(result.Notes, ""), c.says) || c.says == "" && len(result.Notes) > 0 || result.Readings[0].FrequencyMHz != 880) {
			t.Errorf("%.60q: %+v", c.text, result)
		}
	}
}

func TestAPowerLogGivesItsTimeAndSaysThatItIsNotCalibrated(t *testing.T) {
	r := must(Read(sample("traces/at-rtl.csv"), must(site.Load(sample("project"))), Options{})).Readings[0]
	if !r.Time.Equal(time.Date(2026, 3, 4, 10, 0, 0, 0, time.UTC)) || !strings.HasSuffix(r.Settings, "not calibrated") || r.Samples < 3 {
		t.Errorf("%+v", r)
	}
}
