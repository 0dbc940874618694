#!lua flags=no-writes
-- A page of each stream in KEYS, at one instant. Redis's own reads can be bounded only by a count of entries.
-- ARGV: XRANGE or XREVRANGE, the most entries, the most bytes, then where each page starts and ends.
-- A page is 1 if there may be more, then each id and its json, or all its fields. It always has room for one entry.
local read, most, budget, pages = ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3]), {}
local past_the_end = '(18446744073709551615-18446744073709551615'

local function size_of(fields)
  local size = 0
  for i = 1, #fields, 2 do
    local value = fields[i + 1]
    local unpacked = fields[i] == 'gzip' and #value > 4 and struct.unpack('<I4', string.sub(value, -4)) or 0
    size = size + #fields[i] + math.max(#value, unpacked)
  end
  return size
end

local function page_of(key, from, to)
  local page, n, left, step = {1}, 1, budget, 2
  while n <= 2 * most do
    step = math.min(step, most - (n - 1) / 2)
    local entries = read == 'XRANGE' and from == past_the_end and {} or redis.pcall(read, key, from, to, 'COUNT', step)
    if entries.err then
      return redis.error_reply(entries.err .. ': ' .. key)
    end
    local before = left
    for i = 1, #entries do
      local fields = entries[i][2]
      local plain = fields[1] == 'json' and not fields[3]
      left = left - (plain and #fields[2] or size_of(fields))
      if left < 0 and n > 1 then
        return page
      end
      page[n + 1], page[n + 2], n = entries[i][1], plain and fields[2] or fields, n + 2
    end
    if #entries < step then
      page[1] = 0
      break
    elseif left < 0 then
      break
    end
    from, step = '(' .. page[n - 1], before - left > budget / 8 and 2 or math.min(2 * step, 32)
  end
  return page
end

for k, key in ipairs(KEYS) do
  pages[k] = page_of(key, ARGV[2 + 2 * k], ARGV[3 + 2 * k])
  if pages[k].err then
    return pages[k]
  end
end
return pages
