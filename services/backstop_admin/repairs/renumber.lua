#!lua
-- Gives the last entries of the commands stream lower ids, or changes nothing.
--
-- KEYS: the commands, and intake's progress. ARGV: a plan in JSON (see `free_ids`).

local plan, call, commands = cjson.decode(ARGV[1]), redis.call, KEYS[1]

local entries = call('XRANGE', commands, '(' .. plan.kept, '+')
if #entries ~= #plan.moved then
  return 'moved'
end
for _, entry in ipairs(entries) do
  if #entry[2] > 1000 then
    return 'too many fields'
  end
end
if plan.after ~= '' and call('XREVRANGE', KEYS[2], '+', '-', 'COUNT', 1)[1][2][2] ~= plan.before then
  return 'moved'
end
-- This changes nothing. It fails, before anything is deleted, for a user who is no administrator.
call('XSETID', commands, plan.top)

local info, added = call('XINFO', 'STREAM', commands, 'FULL', 'COUNT', 1), 0
for i = 1, #info, 2 do
  added = info[i] == 'entries-added' and info[i + 1] or added
end
if plan.kept == '0-0' then
  call('DEL', commands)
else
  for _, entry in ipairs(entries) do
    call('XDEL', commands, entry[1])
  end
  -- Redis lowers a stream's last id only once it has forgotten the greatest that was deleted.
  call('XSETID', commands, plan.top, 'ENTRIESADDED', added - #entries, 'MAXDELETEDID', '0-1')
  call('XSETID', commands, plan.kept)
end
for i, entry in ipairs(entries) do
  call('XADD', commands, plan.moved[i][2], unpack(entry[2]))
end
if plan.after ~= '' then
  call('XADD', KEYS[2], 'MAXLEN', '1', plan.after_id, 'json', plan.after)
end
return 'done'
