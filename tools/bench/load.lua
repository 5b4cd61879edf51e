-- Has wrk send, in turn, the raw requests in the file that its argument names. NUL separates them.
-- Each time, a new number of the same length takes the place of every mark.
local MARK = '###############'
local requests, turn = {}, 0

local function split(text, separator)
  local pieces, from = {}, 1
  while true do
    local at = text:find(separator, from, true)
    pieces[#pieces + 1] = text:sub(from, (at or 0) - 1)
    if not at then return pieces end
    from = at + #separator
  end
end

function init(arguments)
  math.randomseed(tonumber(arguments[2]))
  for i, raw in ipairs(split(assert(io.open(arguments[1])):read('*a'), '\0')) do
    requests[i] = split(raw, MARK)
  end
end

function request()
  turn = turn % #requests + 1
  local pieces = requests[turn]
  if #pieces == 1 then return pieces[1] end
  return table.concat(pieces, string.format('%.0f', math.floor(1e14 + math.random() * 8e14)))
end

function done(summary)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(summary.requests, failed, summary.duration / 1e6)
end
