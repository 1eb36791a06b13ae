package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/wallfit/wallfit/internal/model/kriging"
)

// system is the model made linear about the present unknowns: generalised least squares with normal priors.
// It is sparse, and is only ever multiplied by, so time and memory grow as the readings do.
type system struct {
	chain    *kriging.Chain
	slopes   []slope
	starts   []int // row i has slopes[starts[i]:starts[i+1]]
	errorsDB []float64
	scales   []float64 // of each row: the root of its weight, over σ

	rows, solved []float64 // scratch, by row
}

func (s *system) row(i int) []slope { return s.slopes[s.starts[i]:s.starts[i+1]] }

// gather adds the transposed slopes times s.solved to out.
func (s *system) gather(out []float64) {
	for i, value := range s.solved {
		for _, e := range s.row(i) {
			out[e.unknown] += float64(e.value) * value
		}
	}
}

// curve sets out to the readings' information matrix times a direction.
func (s *system) curve(out, direction []float64) {
	for i := range s.rows {
		sum := 0.0
		for _, e := range s.row(i) {
			sum += float64(e.value) * direction[e.unknown]
		}
		s.rows[i] = sum * s.scales[i]
	}
	s.chain.Solve(s.solved, s.rows)
	floats.Mul(s.solved, s.scales)
	clear(out)
	s.gather(out)
}

// information returns the diagonal of that matrix.
func (s *system) information(unknowns int) []float64 {
	diagonal, white := make([]float64, unknowns), make([]float64, unknowns)
	var touched []int32
	add := func(row int, factor float64) {
		factor *= s.scales[row]
		for _, e := range s.row(row) {
			if white[e.unknown] == 0 {
				touched = append(touched, e.unknown)
			}
			white[e.unknown] += factor * float64(e.value)
		}
	}
	for i, link := range s.chain.Links() {
		add(i, link.Scale)
		for j, earlier := range link.Earlier {
			add(int(earlier), -link.Weights[j]*link.Scale)
		}
		for _, u := range touched {
			diagonal[u] += white[u] * white[u]
			white[u] = 0
		}
		touched = touched[:0]
	}
	return diagonal
}

// step moves the unknowns by one round of Gauss-Newton.
func (f *Fit) step(s *system, information []float64) {
	pull := make([]float64, len(f.unknowns))
	s.chain.Solve(s.solved, s.errorsDB)
	floats.Scale(1/(f.sigmaDB*f.sigmaDB), s.solved)
	s.gather(pull)
	precisions, eases := make([]float64, len(pull)), make([]float64, len(pull))
	for i, u := range f.unknowns {
		if u.sigma == 0 {
			continue
		}
		precisions[i] = 1 / (u.sigma * u.sigma)
		pull[i] += (u.mean - u.value) * precisions[i]
		if u.value > u.least || pull[i] > 0 {
			eases[i] = 1 / (information[i] + precisions[i])
		}
	}
	move := make([]float64, len(pull))
	s.solve(move, pull, precisions, eases)
	for f.stopAtBound(move, eases) {
		s.solve(move, pull, precisions, eases)
	}
	// The logarithms are far from linear beyond a factor of two.
	damping := math.Ln2 / max(math.Ln2, math.Abs(move[logKnee]), math.Abs(move[logDetour]), floats.Norm(move[f.firstMaterial:f.firstWall], math.Inf(1)))
	for i := range f.unknowns {
		change := damping * move[i]
		if i >= f.firstWall && i < f.firstPlace {
			change = max(-math.Ln2, min(change, math.Ln2))
		}
		f.unknowns[i].value = max(f.unknowns[i].least, f.unknowns[i].value+change)
	}
}

// stopAtBound holds each unknown that the move would carry past its bound, and reports whether there was one.
func (f *Fit) stopAtBound(move, eases []float64) (stopped bool) {
	for i, u := range f.unknowns[:sharedUnknowns] {
		if eases[i] > 0 && u.value+move[i] < u.least {
			move[i], eases[i], stopped = u.least-u.value, 0, true
		}
	}
	return stopped
}

// solve improves move by conjugate gradients (Hestenes and Stiefel 1952). eases is the diagonal preconditioner;
// where it is 0, the move stays as it is.
func (s *system) solve(move, pull, precisions, eases []float64) {
	const (
		maxRounds = 100
		enough    = 0.01 // roughly what the deviance could still gain
	)
	left, direction, curved := make([]float64, len(move)), make([]float64, len(move)), make([]float64, len(move))
	s.curve(curved, move)
	for i := range left {
		left[i] = pull[i] - curved[i] - precisions[i]*move[i]
	}
	last := math.Inf(1)
	for range maxRounds {
		size := 0.0
		for i := range left {
			size += left[i] * left[i] * eases[i]
		}
		if size < enough {
			return
		}
		for i := range direction {
			direction[i] = left[i]*eases[i] + size/last*direction[i]
		}
		s.curve(curved, direction)
		for i := range curved {
			curved[i] += precisions[i] * direction[i]
		}
		length := size / floats.Dot(direction, curved)
		floats.AddScaled(move, length, direction)
		floats.AddScaled(left, -length, curved)
		last = size
	}
}
