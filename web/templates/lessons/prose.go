// Package lessons holds the lessons' pages and their prose.
//
// Each file in text is one lesson. For its part N it defines N.text, N.task, N.hint and N.answer,
// with the part's [lessons.Facts] as the dot, and for the teacher it defines "class": a question to ask the room.
package lessons

import (
	"context"
	"embed"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/a-h/templ"

	"quboscope/internal/lessons"
	"quboscope/internal/pipeline/explain"
	"quboscope/internal/pipeline/flatzinc"
	"quboscope/web/templates/ui"
)

// The addresses beside those of the parts.
const (
	PlanPath    = "/lessons/plan"
	SamplesPath = "/lessons/samples.csv"
)

//go:embed text
var texts embed.FS

var functions = template.FuncMap{
	"term":    func(word, text string) (template.HTML, error) { return inline(ui.Term(word, text)) },
	"math":    func(text string) (template.HTML, error) { return inline(ui.Math(typeset(text))) },
	"formula": func(f explain.Formula) (template.HTML, error) { return inline(ui.Math(f)) },
	"n":       func(number any) string { return strings.Replace(fmt.Sprint(number), "-", "−", 1) },
	"minus":   func(a, b int64) int64 { return a - b },
	"samples": func() string { return SamplesPath },
}

func inline(component templ.Component) (template.HTML, error) {
	return templ.ToGoHTML(context.Background(), component)
}

// passages holds a function for each passage, which renders it once: some of its facts take a search.
var passages sync.Map

// passage is the text, task, hint or answer of a part.
func passage(part *lessons.Part, name string) templ.Component {
	return defined(part, fmt.Sprint(part.Number, ".", name))
}

func defined(part *lessons.Part, name string) templ.Component {
	render, _ := passages.LoadOrStore(part.Lesson.ID+" "+name, sync.OnceValues(func() (string, error) {
		var html strings.Builder
		text, err := template.New("").Funcs(functions).ParseFS(texts, "text/"+part.Lesson.ID+".tmpl")
		if err == nil {
			err = text.ExecuteTemplate(&html, name, part.Facts())
		}
		return html.String(), err
	}))
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return templ.Raw(render.(func() (string, error))()).Render(ctx, w)
	})
}

var symbol = regexp.MustCompile(`(\pL[\pL\d#]*)|(\d+)|(²)|([(),])|\S`)

// typeset reads school algebra, such as (a + 2·b − 7)².
func typeset(text string) explain.Formula {
	var f explain.Formula
	for _, match := range symbol.FindAllStringSubmatch(text, -1) {
		leads := len(f) == 0 || f[len(f)-1].Kind == explain.KindOperator || f[len(f)-1].Text == "("
		switch {
		case match[1] != "":
			f = append(f, explain.Name(match[0], flatzinc.NoVar)...)
		case match[2] != "":
			number, _ := strconv.ParseInt(match[0], 10, 64)
			f = append(f, explain.Number(number)...)
		case match[3] != "":
			f = append(f, explain.Power("2")...)
		case match[4] != "" || leads:
			f = append(f, explain.Fence(match[0])...)
		default:
			f = append(f, explain.Op(match[0])...)
		}
	}
	return f
}

func pathOf(part *lessons.Part) string {
	return fmt.Sprint("/lessons/", part.Lesson.ID, "/", part.Number)
}
