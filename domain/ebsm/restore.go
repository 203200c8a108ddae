package ebsm

// AsksByContent implements report.Recogniser: Ask fetches notes by their numbers and compares them.
func (*Client) AsksByContent() {}
