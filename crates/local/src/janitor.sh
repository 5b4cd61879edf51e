# Removes the folder "$1" once standard input, a pipe from the folder's owner, closes.
read -r _

# A PostgreSQL server gets time to stop first, or it would leave its shared memory behind.
tries=0
while read -r pid <"$1/cluster/postmaster.pid" && kill -s 0 "$pid"; do
    [ $((tries += 1)) -gt 300 ] && break
    sleep 0.1
done

# A program that is still ending may add files while they are being removed.
for _ in 1 2 3 4 5; do
    rm -rf "$1" && exit
    sleep 1
done
exit 1
