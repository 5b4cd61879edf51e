# Becomes the command "$@", and leaves a watchdog that ends it when its owner lets go.
#
# Standard input is a pipe that only the owner can write to, so it closes however the owner ends.
# Standard output is a file for the command to hold as descriptor 9. Standard error is the log.
exec 8<&0 9<&1 </dev/null >&2

# The watchdog signals only its own process group, which the command leads. The command's id cannot
# be reused while the group has a member, so no stranger is ever hit. The signal is repeated, as a
# command that is only just starting may ignore it.
(
    trap '' INT
    read -r _ <&8
    [ -n "$ABRUPT" ] && kill -s KILL 0
    tries=0
    while kill -s 0 $$; do
        [ $((tries += 1)) -gt 300 ] && kill -s KILL 0
        kill -s INT 0
        sleep 0.2
    done
) 9<&- >/dev/null 2>&1 &

exec "$@" 8<&-
