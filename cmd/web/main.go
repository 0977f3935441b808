// Command quboscope serves the web app.
package main

import (
	"flag"
	"log"
	"net/http"

	"quboscope/internal/server"
)

func main() {
	config := server.DefaultConfig()
	addr := flag.String("addr", "127.0.0.1:8080", "the address to listen on")
	flag.StringVar(&config.DataDir, "data", "", "the folder for shared links")
	flag.Parse()
	app, err := server.New(config)
	if err != nil {
		log.Fatal(err)
	}
	log.Fatal(http.ListenAndServe(*addr, app))
}
