package source

import (
	"strings"

	"fhauth/flows/evidence/capture"
	"fhauth/flows/evidence/readers/source/loose"
)

// language is what gives a language away, and how it writes its strings.
type language struct {
	client  capture.Client
	dialect loose.Dialect
	signs   string // any of them, with | between
}

// languages is the table of them. The first with a sign in the text is taken.
var languages = []language{
	{
		capture.PowerShell,
		loose.Dialect{DollarNames: true, BacktickEscapes: true},
		"Invoke-RestMethod|Invoke-WebRequest|ConvertTo-Json|irm -Uri|iwr -Uri",
	},
	{
		capture.PHP,
		loose.Dialect{DollarNames: true},
		"<?php|curl_setopt|Guzzle|$client->|Http::with|=> Array|]=>\n|wp_remote_",
	},
	{"", loose.Dialect{DollarNames: true, DollarInSingle: true}, "package:http/|package:dio/|Uri.parse('"},
	{capture.Java, loose.Dialect{DollarNames: true}, "\nval |  val |\nfun "},
	{capture.Browser, loose.Dialect{}, `"mode": "cors"|"credentials": "|"referrerPolicy"|XMLHttpRequest|$.ajax`},
	{
		capture.DotNet,
		loose.Dialect{},
		"using System|HttpRequestMessage|RestRequest|DefaultRequestHeaders|Async(|StringContent|" +
			"\"@mt\"|\"MessageTemplate\"",
	},
	{
		capture.Java,
		loose.Dialect{},
		"import java|OkHttp|Request.Builder|.newBuilder(|HttpURLConnection|Unirest.|" +
			"RestTemplate|restTemplate|WebClient|System.out.|new HttpPost|new HttpGet|AsyncHttpClient",
	},
	{capture.Go, loose.Dialect{}, "package main|http.NewRequest|resty.|:map[| := "},
	{
		capture.Python,
		loose.Dialect{},
		"import requests|requests.get(|requests.post(|requests.request(|requests.Session|httpx|http.client|urllib|" +
			"aiohttp|python-requests",
	},
	{capture.Node, loose.Dialect{}, "axios|Axios|fetch(|require(|console.log|sindresorhus/got|got.post(|got.get(|got("},
}

func languageOf(content string) language {
	for _, language := range languages {
		if containsAnyOf(content, strings.Split(language.signs, "|")) {
			return language
		}
	}
	return language{}
}
