package demo

func (d *Demo) orders() part { return part{} }
