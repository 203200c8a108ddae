package demo

func (d *Demo) api() part { return part{} }
