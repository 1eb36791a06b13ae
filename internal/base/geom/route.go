package geom

import "slices"

// Route orders the stops 1 to count as a short open path from stop 0: nearest neighbour, then reversing
// stretches (Croes 1958) and moving single stops while either shortens it.
func Route(count int, distance func(a, b int) float64) []int {
	path := make([]int, count+1)
	for i := range path {
		path[i] = i
	}
	for i := 1; i < count; i++ {
		for j := i + 1; j <= count; j++ {
			if distance(path[i-1], path[j]) < distance(path[i-1], path[i]) {
				path[i], path[j] = path[j], path[i]
			}
		}
	}
	for shorter := true; shorter; {
		shorter = moveStops(path, distance)
		for i := 1; i < count; i++ {
			for j := i + 1; j <= count; j++ {
				change := distance(path[i-1], path[j]) - distance(path[i-1], path[i])
				if j < count {
					change += distance(path[i], path[j+1]) - distance(path[j], path[j+1])
				}
				if change < -1e-6 {
					slices.Reverse(path[i : j+1])
					shorter = true
				}
			}
		}
	}
	return path[1:]
}

func moveStops(path []int, distance func(a, b int) float64) (moved bool) {
	// detour is what it costs to visit a stop between two positions of the path, of which the second may be past its end.
	detour := func(stop, before, after int) float64 {
		if after == len(path) {
			return distance(path[before], stop)
		}
		return distance(path[before], stop) + distance(stop, path[after]) - distance(path[before], path[after])
	}
	for i := 1; i < len(path); i++ {
		stop, saved := path[i], detour(path[i], i-1, i+1)
		for j := range path {
			if j != i && j != i-1 && detour(stop, j, j+1) < saved-1e-6 {
				if j < i {
					j++
				}
				path, moved = slices.Insert(slices.Delete(path, i, i+1), j, stop), true // in place, as it fits
				break
			}
		}
	}
	return moved
}
