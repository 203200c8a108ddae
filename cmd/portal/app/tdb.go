package app

type tdbParts struct{}

func (a *App) wireTDB() {}
