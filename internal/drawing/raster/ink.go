package raster

// Darkness, of 255.
const (
	faintestInk   = 26  // that is not the paper's grain or a JPEG's noise
	faintestOnMap = 11  // where the pixels are so coarse that every line is a smudge
	faintestStep  = 16  // between two fills
	blackStep     = 140 // from the paper to a solid mass
	inkedFrom     = 128 // in sheet.inked
)

// findInk parts the lines from what they are drawn on: paper, shadows and the fills of rooms. That is the black
// top-hat, which leaves all that is darker than its surroundings and no wider than a wall.
func (s *sheet) findInk(grey plane) {
	radius := s.pixels(s.atLeast(thickestM, 6)) / 2
	fill := grey.dilated(radius)
	fill.invert()
	fill = fill.dilated(radius)
	fill.invert()
	for i, v := range fill.pix {
		grey.pix[i] = v - grey.pix[i]
	}
	s.outlineFills(grey, fill)
	s.darkness = grey.framed(marginPixels, 0)
	s.inked = s.threshold(s.darkness)
}

// outlineFills draws a thin line round each fill that has none, and a wall round each mass that is too thick to be one.
func (s *sheet) outlineFills(darkness, fill plane) {
	const rimM = 0.3
	inkNear, lightest := darkness.dilated(s.pixels(3*s.grainM)), fill.dilated(s.pixels(s.grainM))
	hasMass := false
	for i, v := range fill.pix {
		step := lightest.pix[i] - v
		if step >= faintestStep && inkNear.pix[i] < faintestStep {
			darkness.pix[i] = max(step, 2*faintestInk)
		}
		hasMass = hasMass || step >= blackStep
	}
	if !hasMass {
		return
	}
	for i, v := range fill.dilated(s.pixels(s.atLeast(rimM, 1))).pix {
		if step := v - fill.pix[i]; step >= blackStep {
			darkness.pix[i] = max(darkness.pix[i], step)
		}
	}
}

// threshold puts a line's edge where it has faded to half the darkest ink near by, so that a pale line counts and
// the ringing of a JPEG beside a black one does not. It takes the paper's grain out of the darkness.
func (s *sheet) threshold(darkness plane) plane {
	const paperShare = 0.4
	grain, faintest := darkness.quantile(paperShare), faintestInk
	if s.grainM > 3*coarsestFacesM {
		faintest = faintestOnMap
	}
	inked := darkness.dilated(s.pixels(1.5 * s.grainM))
	for i, darkest := range inked.pix {
		edge := max(faintest+3*grain/2, (grain+int(darkest))/2)
		inked.pix[i] = uint8(max(0, min(255, inkedFrom+(int(darkness.pix[i])-edge)>>1)))
		darkness.pix[i] = uint8(max(0, int(darkness.pix[i])-grain))
	}
	return inked
}
