package fleet

// table is a square matrix kept by rows and by columns, so that all the legs of one node lie together.
type table struct {
	size          int
	rows, columns []int64
}

func newTable(size int, rows []int64) table {
	t := table{size, rows, rows}
	if t.symmetric() {
		return t // half the memory for the processor's cache to hold
	}
	t.columns = make([]int64, len(rows))
	for i := range size {
		for j := range size {
			t.columns[j*size+i] = rows[i*size+j]
		}
	}
	return t
}

func (t *table) symmetric() bool {
	for from := range node(t.size) {
		for to := range from {
			if t.at(from, to) != t.at(to, from) {
				return false
			}
		}
	}
	return true
}

func (t *table) at(from, to node) int64 {
	return t.rows[int(from)*t.size+int(to)]
}

func (t *table) from(n node) []int64 {
	return t.rows[int(n)*t.size:][:t.size]
}

func (t *table) into(n node) []int64 {
	return t.columns[int(n)*t.size:][:t.size]
}
