-- Takes one token from a bucket, and reads the revocation floors of some accounts.
-- KEYS: the bucket, then each account's access hash.
-- ARGV: capacity, refill a second, an epoch for a hash that has none, that hash's life in seconds.
local capacity, refill = tonumber(ARGV[1]), tonumber(ARGV[2])
local time = redis.call('TIME')
local now = time[1] + time[2] / 1e6

local tokens = capacity
local stored = redis.call('GET', KEYS[1])
if stored then
  local left, at = struct.unpack('dd', stored)
  tokens = math.min(capacity, left + math.max(0, now - at) * refill)
end
local allowed = 0
if tokens >= 1 then
  allowed, tokens = 1, tokens - 1
  local full_in = math.min((capacity - tokens) / refill, 31536000)
  redis.call('SET', KEYS[1], struct.pack('dd', tokens, now), 'EX', math.ceil(full_in) + 1)
end

local floors = {}
for i = 2, #KEYS do
  local epoch, floor = unpack(redis.call('HMGET', KEYS[i], 'epoch', 'floor'))
  if not epoch then
    epoch = ARGV[3]
    redis.call('HSET', KEYS[i], 'epoch', epoch)
    redis.call('EXPIRE', KEYS[i], ARGV[4])
  end
  floors[i - 1] = {epoch, floor or 0}
end
return {allowed, tostring(tokens), floors}
