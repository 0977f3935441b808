package browsertest_test

import (
	"fmt"
	"strings"
	"testing"

	"quboscope/examples"
	"quboscope/internal/browsertest"
	"quboscope/internal/lessons"
	"quboscope/internal/server/servertest"
)

// student does the lessons' tasks with the page's own controls.
type student struct {
	*browsertest.Page
	part *lessons.Part
}

func (s student) flip(bits ...string) {
	for _, bit := range bits {
		s.Click(fmt.Sprintf("#board [value=%q]", bit))
	}
}

func (s student) answer(number string) {
	s.Fill("#task-field", number)
	s.Click("#task-form button")
}

func (s student) weigh(weight string) { s.Fill("#dial-field-0", weight) }

func (s student) edit(old, fresh string) { s.Paste(strings.Replace(s.part.Source, old, fresh, 1)) }

var homework = map[string]func(student){
	"first-qubo/1":  func(s student) { s.flip("bob", "cy") },
	"first-qubo/2":  func(s student) { s.edit("[-3", "[-5") },
	"first-qubo/3":  func(s student) { s.flip("ann") },
	"equation/1":    func(s student) { s.flip("a", "d") },
	"equation/2":    func(s student) { s.answer("−40") },
	"slack/1":       func(s student) { s.flip("cheese", "slack@1#0", "slack@1#2") },
	"slack/2":       func(s student) { s.flip("melon", "cake", "slack@1#0", "slack@1#2") },
	"encodings/1":   func(s student) { s.flip("x#0", "x#1", "x#2") },
	"encodings/2":   func(s student) { s.flip("x=0", "x=7") },
	"encodings/3":   func(s student) { s.Click("#use-bounded") },
	"products/1":    func(s student) { s.flip("lamp", "and(x,y)") },
	"products/2":    func(s student) { s.answer("25") },
	"reification/1": func(s student) { s.flip("zones#0", "zones#1", "slack.2@1#0") },
	"reification/2": func(s student) { s.edit("solve", "constraint bool_or(early, late, true);\nsolve") },
	"weights/1":     func(s student) { s.flip("melon", "cake") },
	"weights/2":     func(s student) { s.weigh("4") },
	"weights/3":     func(s student) { s.weigh("4") },
	"literal/1":     func(s student) { s.flip("x#1", "r@1", "slack@1#1", "slack.2@1#1") },
	"literal/2":     func(s student) { s.Click(`[name="profile"][value="compact"]`) },
	"round-trip/1":  func(s student) { s.answer("13") },
	"round-trip/2": func(s student) {
		s.Upload("#anneal-file", "samples.csv", s.Download(".lesson-text [download]", "samples.csv"))
		s.WaitFor("#anneal-results")
	},
}

func TestAStudentDoesEveryLesson(t *testing.T) {
	p := browsertest.Open(t, servertest.Start(t).URL+"/lessons")
	p.Click("#resume")
	for _, part := range lessons.Parts() {
		name := fmt.Sprint(part.Lesson.ID, "/", part.Number)
		p.Wait("location.pathname === %s", "/lessons/"+name)
		p.Converted()
		p.WaitFor(`#task[data-done="false"]`)
		homework[name](student{p, part})
		p.WaitFor(`#task[data-done="true"] #task-answer[open]`)
		p.Screenshot(fmt.Sprint("lesson-", part.Lesson.Number, "-", part.Number))
		p.Click("#lesson-next")
	}
	p.WaitText("h1", "Gallery")
	p.Click(`.masthead [href="/lessons"]`)
	p.Wait(`document.querySelectorAll(".ticked").length === %s`, len(homework))
	p.Audit("lessons")
	p.Click("#forget")
	p.Wait(`!document.querySelector(".ticked")`)
}

func TestALessonGuidesAndRecovers(t *testing.T) {
	url := servertest.Start(t).URL
	p := browsertest.Open(t, url+"/lessons/slack")
	s := student{p, lessons.Find("slack", 1)}
	s.flip("cheese")
	p.WaitText("#task-status", "helper bits")
	p.WaitText("#board", "(−5)2=25")
	p.Click("#task-hint summary")
	p.Audit("lesson-board")

	s.edit("solve", "oops")
	p.WaitText("#task-status", "does not convert")
	s.edit(", 7)", ", 8)")
	p.WaitText("#task-status", "has changed")
	p.Click(`[data-action="start-again"]`)
	p.WaitText("#board", "(−7)2=49")
	s.flip("cheese", "slack@1#0", "slack@1#2")
	p.WaitFor(`#task[data-done="true"]`)
	p.Audit("lesson-done")
	p.Click("#present")
	p.Screenshot("lesson-presented")
	p.Click("#present")

	p.Visit(url + "/lessons/equation/2")
	p.Converted()
	s.answer("<b>")
	p.WaitText("#task-status", "whole number")
	p.Audit("lesson-field")

	p.Visit(url + "/lessons/plan")
	p.WaitText("h1", "90-minute")
	p.Click(".lesson-plan summary")
	p.Audit("lesson-plan")
}

func TestTheGalleryShowsAndOpensEachExample(t *testing.T) {
	p := browsertest.Open(t, servertest.Start(t).URL+"/gallery")
	for _, example := range examples.All() {
		p.WaitText("#"+example.ID, example.Notice)
		if source := browsertest.Eval[string](p, "document.querySelector(%s).textContent", "#source-"+example.ID+" pre"); source != example.MiniZinc {
			t.Errorf("the source of %s shows as\n%s", example.ID, source)
		}
	}
	p.Audit("gallery")
	p.Click(`#sudoku button`)
	p.WaitFor("#source-sudoku")
	p.Audit("gallery-source")
	p.Click("#source-sudoku a")
	p.Converted()
	p.Click("#file-model")
	p.WaitText(".cm-content", "Fill the grid")
}
