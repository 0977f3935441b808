package fault

// The kinds of refusal that are not about the input's content. Only the server gives them.
const (
	NotFound    Kind = TooLarge + 1 + iota // nothing has that name: 404
	Expired                                // it is no longer kept, so send it again: 410
	TooMany                                // the caller asks too much at once: 429
	Unavailable                            // the server cannot do it just now: 503
	Forbidden                              // it comes from a place that is not trusted: 403
)
