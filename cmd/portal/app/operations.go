package app

// Operations are the settings for running the portal.
type Operations struct{}

type operationParts struct{}

func (a *App) wireOperations() {}
