#!lua
-- Appends a batch and the service's new progress, or writes nothing. Redis does not roll a script back,
-- so all that could fail is checked first. The line above makes a full server refuse the whole script.
--
-- KEYS: the progress stream, the events stream, then any other stream written.
-- ARGV: a plan in JSON (see `Store._run`), then the id and the body of each entry.
--   A stream that is only read is named in the plan, because a place in KEYS needs the right to write.

local plan, call = cjson.decode(ARGV[1]), redis.call

local stored = call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
stored = stored and stored[2][2] or ''
if stored ~= plan.before then
  return {'moved', stored}
end
if call('XLEN', KEYS[2]) ~= plan.events then
  return {'damaged', KEYS[2] .. ' does not hold the ' .. plan.events .. ' events that were committed'}
end

local function follows(id, last)
  local number, index = string.match(id, '^(%d+)-(%d+)')
  local last_number, last_index = string.match(last, '^(%d+)-(%d+)')
  if number == last_number then
    return tonumber(index) > tonumber(last_index)
  end
  return tonumber(number) > tonumber(last_number)
end

-- What is wrong with a stream that should hold at least so many entries, and then take this id.
local function fault(key, least, id)
  local length, added, last = 0, 0, '0-0'
  if call('EXISTS', key) == 1 then
    local info = call('XINFO', 'STREAM', key, 'FULL', 'COUNT', 1)
    for i = 1, #info, 2 do
      local name = info[i]
      if name == 'length' then
        length = info[i + 1]
      elseif name == 'entries-added' then
        added = info[i + 1]
      elseif name == 'last-generated-id' then
        last = info[i + 1]
      end
    end
  end
  if least and length < math.max(least, added) then
    return key .. ' has been trimmed: it holds ' .. length .. ' of ' .. math.max(least, added) .. ' entries'
  end
  if id and not follows(id, last) then
    return key .. ' has an entry that the service did not write'
  end
end

for key, least in pairs(plan.least_lengths) do
  local found = fault(key, least)
  if found then
    return {'damaged', found}
  end
end
if plan.last_command ~= '' and #call('XRANGE', plan.commands, plan.last_command, plan.last_command) == 0 then
  return {'damaged', plan.commands .. ' has lost the entry ' .. plan.last_command}
end
if plan.after == '' then
  return {'done', ''}
end
for k, places in ipairs(plan.entries) do
  local found = places[1] and fault(KEYS[k], plan.untrimmed and k > 2 and 0, ARGV[places[1]])
  if found then
    return {'damaged', found}
  end
end

-- First, because it is the one write whose id was not checked.
call('XADD', KEYS[1], 'MAXLEN', '1', plan.after_id, 'json', plan.after)
for k, places in ipairs(plan.entries) do
  local key = KEYS[k]
  for i = 1, #places do
    call('XADD', key, ARGV[places[i]], 'json', ARGV[places[i] + 1])
  end
end
return {'done', ''}
