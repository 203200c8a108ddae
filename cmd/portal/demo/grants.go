package demo

func (d *Demo) grants() part { return part{} }
