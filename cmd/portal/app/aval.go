package app

type avalParts struct{}

func (a *App) wireAvaL() {}
