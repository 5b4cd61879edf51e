-- For each of several calls, takes one token from a bucket and reads some accounts' minimum versions.
-- KEYS: for each call, its bucket and then its accounts' access hashes.
-- ARGV[1]: for each call, three packed doubles: capacity, refill a second, the number of accounts.
-- ARGV[2], ARGV[3]: an epoch for a hash that has none, and that hash's life in seconds.
-- Returns packed doubles: for each call, the tokens that it found, then each account's epoch and minimum version.
local time = redis.call('TIME')
local now = time[1] + time[2] / 1e6

-- Each key is read once and written once, however many calls name it.
local buckets, min_versions = {}, {}

local function take(key, capacity, refill)
  local bucket = buckets[key]
  if not bucket then
    bucket = {tokens = capacity}
    local stored = redis.call('GET', key)
    if stored then
      local left, at = struct.unpack('dd', stored)
      bucket.tokens = math.min(capacity, left + math.max(0, now - at) * refill)
    end
    buckets[key] = bucket
  end
  local found = bucket.tokens
  if found >= 1 then
    bucket.tokens = found - 1
    bucket.full_in = math.min((capacity - bucket.tokens) / refill, 31536000)
  end
  return struct.pack('<d', found)
end

local function read_min_version(key)
  if not min_versions[key] then
    local epoch, min_version = unpack(redis.call('HMGET', key, 'epoch', 'floor'))
    if not epoch then
      epoch = ARGV[2]
      redis.call('HSET', key, 'epoch', epoch)
      redis.call('EXPIRE', key, ARGV[3])
    end
    min_versions[key] = struct.pack('<dd', tonumber(epoch), tonumber(min_version or 0))
  end
  return min_versions[key]
end

local answers = {}
for offset = 1, #ARGV[1], 24 do
  local capacity, refill, accounts = struct.unpack('<ddd', ARGV[1], offset)
  local first = #answers + 1
  answers[first] = take(KEYS[first], capacity, refill)
  for i = first + 1, first + accounts do
    answers[i] = read_min_version(KEYS[i])
  end
end

for key, bucket in pairs(buckets) do
  if bucket.full_in then
    redis.call('SET', key, struct.pack('dd', bucket.tokens, now), 'EX', math.ceil(bucket.full_in) + 1)
  end
end
return table.concat(answers)
