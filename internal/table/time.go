package table

import (
	"strings"
	"time"
)

var (
	// Go reads a fraction after the seconds without being told.
	isoLayouts = withZones("2006-01-02T15:04:05", "2006-1-2 15:04:05", "2006-01-02T15:04", "2006-1-2 15:04", "20060102T150405",
		"2006/1/2 15:04:05", "2006/1/2 15:04", "2.1.2006 15:04:05", "2.1.2006 15:04", "2006.01.02_15.04.05", "2 Jan 2006 15:04:05", "Mon, 2 Jan 2006 15:04:05")
	slashedLayouts = withZones("2/1/2006 15:04:05", "2/1/2006 15:04", "1/2/2006 15:04:05", "1/2/2006 15:04", "1/2/2006 3:04:05 PM", "1/2/2006 3:04 PM")
	excelEpoch     = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)

	// A zone's other names, such as CST, mean different things in different countries.
	zoneSpelling = strings.NewReplacer(" UTC+", "+", " UTC-", "-", " GMT+", "+", " GMT-", "-", " UTC", "Z", " GMT", "Z", " +", "+", " -", "-", " Z", "Z", "−", "-")
)

func withZones(layouts ...string) (all []string) {
	for _, layout := range layouts {
		all = append(all, layout+"Z07:00", layout, layout+"Z0700", layout+"Z07")
	}
	return all
}

// Time returns the row's cell as ParseTime does.
func (r Row) Time(column string) time.Time { return ParseTime(r.Text(column)) }

// ParseTime reads a time, in UTC if it names no zone. It is zero if the text is not certainly one time: 01/02/2026
// is not.
func ParseTime(text string) time.Time {
	if number, ok := ParseNumber(text); ok {
		return timeOfNumber(number)
	}
	if len(text) < len("2.1.2006 1:04") {
		return time.Time{}
	}
	text = zoneSpelling.Replace(text)
	for _, layout := range isoLayouts {
		if when, err := time.Parse(layout, text); err == nil {
			return when
		}
	}
	for _, layout := range slashedLayouts {
		if when, err := time.Parse(layout, text); err == nil && (when.Day() > 12 || when.Day() == int(when.Month())) {
			return when
		}
	}
	return time.Time{}
}

// timeOfNumber reads Unix time in seconds to nanoseconds. Excel's count of days is read too, but only as this century's.
func timeOfNumber(number float64) time.Time {
	if number > 36526 && number < 73050 {
		return excelEpoch.Add(time.Duration(number * 24 * float64(time.Hour))).Round(time.Second)
	}
	for perSecond := 1.0; perSecond <= 1e9; perSecond *= 1000 {
		if seconds := number / perSecond; seconds > 1e9 && seconds < 4e9 {
			return time.UnixMilli(int64(seconds * 1000)).UTC()
		}
	}
	return time.Time{}
}
