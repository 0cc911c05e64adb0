std = "lua54"
max_line_length = 120

-- A case reads its vocabulary from globals that the runner provides (113, 143), and must set none of its own.
for _, folder in ipairs { "cases", "docs", "tests" } do
  files[folder] = { ignore = { "113", "143" } }
end
