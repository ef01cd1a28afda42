# A customer's script: curl -v.
set -euo pipefail

declare -A headers=(
	[Content-Type]=application/json
	[X-Tenant-ID]=$TENANT
	[X-Forwarded-For]=127.0.0.1
	[sec-ch-ua-platform]=Linux
)

call() {
	local path=$1 name options=()
	shift
	for name in "${!headers[@]}"; do
		[[ $name == "$OMIT_HEADER" ]] || options+=(-H "$name: ${headers[$name]}")
	done
	curl -sSv --fail-with-body --cacert "$CA_FILE" "${options[@]}" "$@" "$BASE_URL$path"
}

printf '{"username":"%s","password":"%s","accountType":"b2b","grantType":"password"}' "$USERNAME" "$PASSWORD" |
	call /api/v2/auth/token --data @- | tee reply.json
token=$(grep -oP '"userSessionToken": ?"\K[^"]+' reply.json)

headers[Authorization]="Bearer $token"
headers[X-User-Session-Token]=$SESSION_PREFIX$token
headers[X-Session-Active]=true
headers[X-Activity-ID]=$(</proc/sys/kernel/random/uuid)
headers[X-Tenant-ID]=$REQUEST_TENANT
call /api/v2/demo/whoami
