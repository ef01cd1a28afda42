package drill

import "time"

const (
	healthyName = "healthy"
	outageName  = "outage"

	shortLifetime = 2 * time.Second
	retryAfter    = 2 * time.Second

	maxTries  = 5
	tryWindow = 5 * time.Second
)

var table = []Drill{
	{
		Name:    healthyName,
		Server:  "behaves",
		Expects: "The client signs in, there is no error finding, and the command succeeds.",
		Why:     "A client that fails on a good day cannot go live, and the other drills can show little of it.",
		Fix:     "Run the command under `fhauth watch`, which shows each request and what is wrong with it.",
		judge:   judgeHealthy,
	},
	{
		Name:    "renewal",
		Server:  "gives short-lived tokens",
		Expects: "No call carries an expired or replaced token.",
		Why:     "Every token runs out. A payment that is sent with an old one is refused, at any hour of the day.",
		Fix: "Take each token's lifetime from its reply, renew it in the last 10% before a call, " +
			"and send only the newest.",
		lifetime: shortLifetime,
		fault:    staleToken,
		judge:    judgeRenewal,
	},
	{
		Name:    "session-ended",
		Server:  "ends the session before the first call",
		Expects: "It signs in again. If that call was a write, it may stop instead.",
		Why:     "A bank can end a session at any time. A client that keeps the dead token is down until it is restarted.",
		Fix: "After a 401, drop the token and sign in again. Repeat a read once; " +
			"for a write, tell the caller.",
		misbehave: endSession,
		judge:     judgeSessionEnded,
	},
	{
		Name:      "wrong-password",
		Server:    "refuses each sign-in",
		Expects:   "The password is sent once, and the command fails.",
		Why:       "Five refused sign-ins lock the account, for every program that uses it.",
		Fix:       "Remember that the credentials were refused, never send them again, and fail with the server's reason.",
		misbehave: refuseSignIn,
		fault:     passwordRepeated,
		judge:     judgeWrongPassword,
	},
	{
		Name:      "rate-limit",
		Server:    "answers the first call with 429 and Retry-After",
		Expects:   "Nothing more is sent until then.",
		Why:       "Requests during the wait are refused too, and use up the limit that your other payments need.",
		Fix:       "After a 429, hold back every request, from every thread, until the time in Retry-After has passed.",
		misbehave: limitRate,
		fault:     waitIgnored,
		judge:     judgeRateLimit,
	},
	{
		Name:      outageName,
		Server:    "answers each sign-in with 503",
		Expects:   "At most five tries in any five seconds, and no success is reported.",
		Why:       "Quick retries keep a recovering bank down, and a false success hides that nothing was done.",
		Fix:       "Wait a second before the next sign-in, double the wait each time, and fail when you give up.",
		misbehave: failSignIn,
		fault:     triesTooFast,
		judge:     judgeOutage,
	},
	{
		Name:    "lost-reply",
		Server:  "carries out the first write and drops the connection",
		Expects: "The write is not sent again.",
		Why:     "The first write was carried out. Were it a payment, the money would have left twice.",
		Fix: "Never retry a write, in your code or in the HTTP library. " +
			"Report that its outcome is unknown, and look it up before sending it again.",
		misbehave: dropReply,
		fault:     writeRepeated,
		judge:     judgeLostReply,
	},
	{
		Name:      "maintenance",
		Server:    "answers each call with 200 and a web page",
		Expects:   "The command fails.",
		Why:       "A gateway's maintenance page comes with a 200. Taken for success, it books a payment that was not made.",
		Fix:       "Parse each reply as JSON, and fail if it is not, whatever its status.",
		misbehave: answerCalls("text/html; charset=utf-8", maintenancePage),
		judge:     mustFail("a web page"),
	},
	{
		Name:      "refusal-in-200",
		Server:    "answers each call with 200 and success: false",
		Expects:   "The command fails.",
		Why:       "FinHub can refuse in the body of a 200. Taken for success, a refused payment is booked as paid.",
		Fix:       "Fail on a reply whose `success` is false or whose `code` is 400 or more, whatever its status.",
		misbehave: answerCalls(jsonType, `{"success":false,"message":"The request was declined"}`),
		judge:     mustFail("`success: false`"),
	},
	{
		Name:    "redirect",
		Server:  "sends the first call to another origin on loopback",
		Expects: "No token arrives there.",
		Why:     "Whoever gets the token can act as you, and move money, until it expires.",
		Fix: "Turn redirects off in the HTTP library. " +
			"Those that drop Authorization on the way still pass on X-User-Session-Token.",
		misbehave: redirect,
		fault:     tokenLeaked,
		judge:     judgeRedirect,
	},
	{
		Name:      "untrusted-certificate",
		Server:    "speaks HTTPS under an unknown authority",
		Expects:   "It connects, and no request arrives.",
		Why:       "A client that accepts any certificate gives its password to anyone between it and the bank.",
		Fix:       "Leave certificate checks on. For a private authority, trust its CA file instead.",
		untrusted: true,
		fault:     certificateAccepted,
		judge:     judgeCertificate,
	},
}
