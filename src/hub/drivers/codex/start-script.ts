/**
 * Runs Codex's interface against an app server of its own, or else plainly.
 * Usage: SOCKET SERVER_LINE INTERFACE_LINE CONVERSATION PLAIN_COMMAND...
 * With an empty SERVER_LINE it runs the plain command.
 */
export const START_SCRIPT = `#!/bin/sh
socket=$1 server_line=$2 interface_line=$3 conversation=$4
shift 4

is_alive() { kill -0 "$1" 2>/dev/null; }
# Behind a wrapper the server is further down. What it has put in another process group, it ends itself.
tree_of() { echo "$1"; for child in $(pgrep -g 0 -P "$1" 2>/dev/null); do tree_of "$child"; done; }
wait_while() {
  tenths=$1
  while [ $((tenths -= 1)) -ge 0 ] && eval "$2"; do sleep 0.1; done
}
stop_server() {
  trap '' HUP TERM
  pids=$(tree_of "$server")
  kill $pids 2>/dev/null
  wait_while 15 'is_alive "$server"'
  kill -KILL $pids 2>/dev/null
  wait "$server" 2>/dev/null
  rm -f "$socket" "$socket.pid"
}

# The server of the last launch may still be ending, and until then it locks the conversation.
read -r last 2>/dev/null <"$socket.pid" && wait_while 80 '[ -e "$socket.pid" ] && is_alive "$last"'
rm -f "$socket" "$socket.pid"
[ -n "$server_line" ] || exec "$@"

eval "exec $server_line" </dev/null >/dev/null 2>&1 &
server=$!
echo "$server" >"$socket.pid"
trap 'stop_server; exit 129' HUP TERM
trap : INT QUIT
wait_while 200 'is_alive "$server" && [ ! -S "$socket" ]'

if [ -S "$socket" ]; then
  began=$(date +%s)
  (eval "exec $interface_line")
  status=$?
  stop_server
  # An early exit with one of these means that it refused the server, or an argument that a wrapper adds.
  case $status in 1 | 2) [ $(($(date +%s) - began)) -lt 10 ] || exit $status ;; *) exit $status ;; esac
else
  stop_server
fi
trap - HUP TERM INT QUIT
exec "$@"
`;
