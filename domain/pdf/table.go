package pdf

// Fact is a label with its value.
type Fact struct{ Label, Value string }

// Facts writes one row for each fact that has a value.
func (d *Document) Facts(facts ...Fact) {
	const labelWidth = 52
	for _, f := range facts {
		if f.Value != "" {
			d.row([]cell{{style{size: 9, grey: 80}, labelWidth, "L", f.Label}, {body(), width - labelWidth, "L", f.Value}}, 0.4, nil)
		}
	}
	d.f.SetY(d.f.GetY() + 1)
}

// Column is one column of a table.
type Column struct {
	Title string
	// Share is the column's width relative to the others; 0 counts as 1.
	Share float64
	// Right aligns figures.
	Right bool
}

// Table writes rows below a head, which it repeats on every page.
func (d *Document) Table(columns []Column, rows [][]string) {
	widths := divide(len(columns), func(i int) float64 { return columns[i].Share })
	cells := func(s style, text func(int) string) []cell {
		row := make([]cell, len(columns))
		for i, c := range columns {
			row[i] = cell{s, widths[i], map[bool]string{true: "R", false: "L"}[c.Right], text(i)}
		}
		return row
	}
	rule := func() { d.f.Line(margin, d.f.GetY(), margin+width, d.f.GetY()) }
	head := func() {
		d.row(cells(strong(), func(i int) string { return columns[i].Title }), padding, nil)
		rule()
	}
	d.need(15)
	head()
	for _, row := range rows {
		d.row(cells(body(), func(i int) string {
			if i < len(row) {
				return row[i]
			}
			return ""
		}), padding, head)
		rule()
	}
	d.f.SetY(d.f.GetY() + 2)
}

type cell struct {
	style
	width       float64
	align, text string
}

// row writes cells side by side. It stays on one page if it can; turned runs after each page break.
func (d *Document) row(cells []cell, space float64, turned func()) {
	leading := body().leading()
	texts, most := make([][]string, len(cells)), 0
	for i, c := range cells {
		texts[i] = d.wrap(c.style, c.text, c.width-2*padding)
		most = max(most, len(texts[i]))
	}
	need := func(height float64) {
		if d.need(height) && turned != nil {
			turned()
		}
	}
	need(min(float64(most)*leading+2*space, 60))
	d.f.SetY(d.f.GetY() + space)
	for n := range most {
		need(leading)
		x, y := margin, d.f.GetY()
		for i, c := range cells {
			if n < len(texts[i]) {
				d.put(c.style, x, y, c.width-2*padding, c.align, texts[i][n])
			}
			x += c.width
		}
		d.f.SetY(y + leading)
	}
	d.f.SetY(d.f.GetY() + space)
}

// Box is a framed field of a form. Without a value it is filled in by hand.
type Box struct {
	Label, Value string
	// Share is the box's width relative to the others in its row; 0 counts as 1.
	Share float64
}

// Boxes writes a row of boxes that is at least height millimetres high.
func (d *Document) Boxes(height float64, boxes ...Box) {
	widths := divide(len(boxes), func(i int) float64 { return boxes[i].Share })
	labels, values := make([][]string, len(boxes)), make([][]string, len(boxes))
	for i, b := range boxes {
		labels[i], values[i] = d.wrap(caption(), b.Label, widths[i]-2*padding), d.wrap(body(), b.Value, widths[i]-2*padding)
		height = max(height, float64(len(labels[i]))*caption().leading()+float64(len(values[i]))*body().leading()+2*padding)
	}
	d.need(height)
	x, top := margin, d.f.GetY()
	for i, w := range widths {
		d.f.Rect(x, top, w, height, "D")
		y := top + padding
		write := func(s style, lines []string) {
			for _, line := range lines {
				d.put(s, x+padding, y, w-2*padding, "L", line)
				y += s.leading()
			}
		}
		write(caption(), labels[i])
		write(body(), values[i])
		x += w
	}
	d.f.SetY(top + height)
}

// divide splits the page's width by shares.
func divide(n int, share func(int) float64) []float64 {
	widths, sum := make([]float64, n), 0.0
	for i := range widths {
		if widths[i] = share(i); widths[i] == 0 {
			widths[i] = 1
		}
		sum += widths[i]
	}
	for i := range widths {
		widths[i] *= width / sum
	}
	return widths
}
