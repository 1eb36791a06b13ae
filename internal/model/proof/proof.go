// Package proof decides whether a result has been earned. Every pass, tick or "met" comes from Judge.
package proof

// Verdict is the outcome of a test, as JSON gives it.
type Verdict string

// The verdicts.
const (
	Pass     Verdict = "pass"
	Fail     Verdict = "fail"
	Unproven Verdict = "unproven"
)

// Reason is why a result is unproven: its model was not tested on what it is used for.
type Reason struct {
	Why  string // plain words that a client can read, with no file name, key or flag, and no full stop
	Next string // what the engineer can do about it
}

func (r Reason) String() string { return r.Why + "; " + r.Next }

// Texts gives the reasons in full, and is never nil.
func Texts(reasons []Reason) []string {
	texts := make([]string, len(reasons))
	for i, reason := range reasons {
		texts[i] = reason.String()
	}
	return texts
}

// Judge gives the verdict on a result. One that falls short fails, however thin its evidence.
func Judge(met bool, reasons []Reason) Verdict {
	switch {
	case !met:
		return Fail
	case len(reasons) > 0:
		return Unproven
	}
	return Pass
}

// OfTarget words the verdict on a coverage target, as the terminal, the workbook and the page all show it.
func (v Verdict) OfTarget() string {
	return map[Verdict]string{Pass: "met", Fail: "not met", Unproven: "unproven"}[v]
}
