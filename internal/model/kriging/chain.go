package kriging

import "math"

const (
	chainNeighbours = 8
	pairsPerLink    = chainNeighbours * (chainNeighbours + 1) / 2
)

// Chain approximates the joint law of many errors by letting each depend on a few earlier ones (Vecchia 1988).
// It turns correlated errors into independent ones, which is what generalised least squares needs.
type Chain struct {
	points []Point
	links  []Link
}

// Link gives one point's independent part: (its value - Σ Weights × the values of Earlier) × Scale.
type Link struct {
	Earlier [chainNeighbours]int32 // unused entries have no weight
	Weights [chainNeighbours]float64
	Scale   float64
	count   int
}

// Append adds a group of points that are independent of all before. A scattered order serves best, as the
// early points then span the long distances.
func (c *Chain) Append(points []Point) {
	first, t := int32(len(c.points)), newTree(points)
	c.points = append(c.points, points...)
	for i := range points {
		s := search{at: &points[i], before: int32(i), wanted: chainNeighbours}
		t.visit(&s, 0, len(points))
		link := Link{count: s.count, Scale: 1}
		for j, earlier := range s.found[:s.count] {
			link.Earlier[j] = first + earlier
		}
		c.links = append(c.links, link)
	}
}

// Links returns one link for each point, in the order of appending.
func (c *Chain) Links() []Link { return c.links }

// Use sets the links for a kernel.
func (c *Chain) Use(k Kernel) {
	for i := range c.links {
		c.weigh(k, i, &c.links[i])
	}
}

func (c *Chain) weigh(k Kernel, i int, link *Link) {
	link.Scale = 1 / math.Sqrt(k.weigh(&c.points[i], c.points, nil, link.Earlier[:link.count], link.Weights[:]))
}

func (l *Link) whiten(own float64, values []float64) float64 {
	for j, earlier := range l.Earlier {
		own -= l.Weights[j] * values[earlier]
	}
	return own * l.Scale
}

// Solve sets out to the inverse of the correlation matrix times values.
func (c *Chain) Solve(out, values []float64) {
	clear(out)
	for i := range c.links {
		link := &c.links[i]
		white := link.whiten(values[i], values) * link.Scale
		out[i] += white
		for j, earlier := range link.Earlier {
			out[earlier] -= link.Weights[j] * white
		}
	}
}
