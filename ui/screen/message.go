package screen

import (
	tea "charm.land/bubbletea/v2"

	"fhauth/flows/diagnose"
	"fhauth/flows/transport"
	"fhauth/flows/workspace"
	"fhauth/session/text"
	"fhauth/session/token"
)

// Msg is what a screen asks of the root, or nil for nothing. The root acts on it
// before it reads the next key. A Bubble Tea command would not do: it runs in a
// goroutine, so a key typed ahead could still reach the screen that was left.
type Msg interface{ isMsg() }

// Messages that the root acts on.
type (
	// Batch is several messages, acted on in order.
	Batch []Msg

	// Later is called when its turn in a Batch has come.
	Later func() Msg

	// Notice shows a line above the footer. Success fades, and an error stays.
	Notice struct {
		Text    string
		IsError bool
	}

	// Navigate brings a screen to the front.
	Navigate struct{ To ID }

	// OpenDialog lays a dialog over the screen.
	OpenDialog struct{ Dialog Layer }

	// CloseDialog takes it away.
	CloseDialog struct{}

	// Copy puts text on the clipboard.
	Copy struct {
		What string
		Text string
	}

	// CopyToken copies the session's token.
	CopyToken struct{}

	// ChangeSession refreshes the session, signs it out or starts an activity.
	ChangeSession struct{ Kind workspace.ChangeKind }

	// AskToRefresh asks the user, and then refreshes the session.
	AskToRefresh struct{}

	// NotSent reports why a request never left. The root asks for the
	// certificate's passphrase if that is what was missing.
	NotSent struct{ Err error }

	// WithDemoServer calls Then once the environment has its server, which in the
	// Demo may have to be started first.
	WithDemoServer struct {
		Env  *workspace.Environment
		Then func() Msg
	}

	// RunProgram lends the terminal to a program, and calls Then when it has ended.
	RunProgram struct {
		Program tea.ExecCommand
		Then    func(error) Msg
	}

	// AskForKeyFile asks for the file to check signatures with.
	AskForKeyFile struct{}
)

// Messages that the root passes on to every screen's Update.
type (
	// WorkspaceEvent tells of a change in the workspace.
	WorkspaceEvent struct{ workspace.Event }

	// KeysLoaded has the keys to check signatures with, or nil for none.
	KeysLoaded struct{ Keys token.Keys }

	// ChooseEnvironment asks for the environment under the cursor to be put in use.
	ChooseEnvironment struct{}

	// SignInAgain asks for the form to be sent as it stands.
	SignInAgain struct{}

	// OpenCatalogue asks for the list of endpoints to be shown.
	OpenCatalogue struct{}

	// OpenToken asks for a token from the evidence to be shown.
	OpenToken struct{ Case *diagnose.Case }

	// LoadRequest asks for someone else's request to be made ready to send.
	LoadRequest struct{ Request transport.Request }
)

func (Batch) isMsg()             {}
func (Later) isMsg()             {}
func (Notice) isMsg()            {}
func (Navigate) isMsg()          {}
func (OpenDialog) isMsg()        {}
func (CloseDialog) isMsg()       {}
func (Copy) isMsg()              {}
func (CopyToken) isMsg()         {}
func (ChangeSession) isMsg()     {}
func (AskToRefresh) isMsg()      {}
func (OpenCatalogue) isMsg()     {}
func (NotSent) isMsg()           {}
func (WithDemoServer) isMsg()    {}
func (RunProgram) isMsg()        {}
func (AskForKeyFile) isMsg()     {}
func (Work) isMsg()              {}
func (WorkspaceEvent) isMsg()    {}
func (KeysLoaded) isMsg()        {}
func (ChooseEnvironment) isMsg() {}
func (SignInAgain) isMsg()       {}
func (OpenToken) isMsg()         {}
func (LoadRequest) isMsg()       {}

// Say makes a notice of success.
func Say(message string) Msg { return Notice{Text: message} }

// Warn makes a notice that stays.
func Warn(message string) Msg { return Notice{Text: message, IsError: true} }

// Complain makes a notice of an error, and nothing of nil.
func Complain(err error) Msg {
	if err == nil {
		return nil
	}
	return Warn(text.Sentence(err.Error()))
}
