"""check_queries.py URL DASHBOARD: asks a Prometheus each query of a Grafana dashboard, and prints those without data."""
import json
import sys
import urllib.parse
import urllib.request

url, path = sys.argv[1:]
opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
with open(path) as dashboard:
    queries = [target["expr"] for panel in json.load(dashboard)["panels"] for target in panel["targets"]]
for query in queries:
    text = query.replace("$instance", ".+").replace("$__rate_interval", "1m")
    if not json.load(opener.open(url + "/api/v1/query?" + urllib.parse.urlencode({"query": text})))["data"]["result"]:
        print("no data:", query)
print(len(queries), "queries")
