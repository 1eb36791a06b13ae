// Package disjoint sorts indices into sets by uniting them in pairs: a union-find.
package disjoint

// Sets holds each index's parent.
type Sets []int32

// New returns count sets of one index each.
func New(count int) Sets {
	s := make(Sets, count)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Root returns the index that stands for i's set.
func (s Sets) Root(i int) int {
	for int(s[i]) != i {
		s[i] = s[s[i]]
		i = int(s[i])
	}
	return i
}

// Unite joins the sets of i and j, under the root of j's.
func (s Sets) Unite(i, j int) { s[s.Root(i)] = int32(s.Root(j)) }

// Members lists the members of each set, in the order of their first members.
func (s Sets) Members() (members [][]int) {
	indexOf := map[int]int{}
	for i := range s {
		at, known := indexOf[s.Root(i)]
		if !known {
			at = len(members)
			indexOf[s.Root(i)], members = at, append(members, nil)
		}
		members[at] = append(members[at], i)
	}
	return members
}
