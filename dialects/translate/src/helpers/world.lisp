# The world is passed along as a value. It lists the properties, the variables
# that closures share, the input that is left and the output so far. Whatever
# changes it gives its value followed by the new world.
new_world[input] = changed[NIL; (NIL); input; NIL]
changed[properties; cells; input; output] = combine[properties; combine[cells; combine[input; combine[output; NIL]]]]
properties_of[w] = car[w]
cells_of[w] = car[rest[w]]
input_of[w] = car[rest[rest[w]]]
output_of[w] = car[rest[rest[rest[w]]]]
get[s; indicator; w] = [is_symbol[s] → look_up[indicator; look_up[s; properties_of[w]]]]
put[s; indicator; value; w] =
  [is_symbol[s] →
     combine[value; combine[entered[s; entered[indicator; value; look_up[s; properties_of[w]]]; properties_of[w]]; rest[w]]]]
is_symbol[s] = atom[s] ∧ ¬numberp[s]
# In a table each key is followed by its value.
look_up[key; table] = [null[table] → NIL; eq[car[table]; key] → car[rest[table]]; T → look_up[key; rest[rest[table]]]]
entered[key; value; table] =
  [null[table] → combine[key; combine[value; NIL]];
   eq[car[table]; key] → combine[key; combine[value; rest[rest[table]]]];
   T → combine[car[table]; combine[car[rest[table]]; entered[key; value; rest[rest[table]]]]]]
# The cells are the last key that was given out, followed by a table. A key is a
# count, in binary.
new_key[w] = with_cells[next_key[car[cells_of[w]]]; rest[cells_of[w]]; w]
new_cell[value; w] =
  λ[[key]; with_cells[key; combine[key; combine[value; rest[cells_of[w]]]]; w]][next_key[car[cells_of[w]]]]
with_cells[key; table; w] = combine[key; combine[properties_of[w]; combine[combine[key; table]; rest[rest[w]]]]]
next_key[key] = [null[key] → (I); eq[car[key]; O] → combine[I; rest[key]]; T → combine[O; next_key[rest[key]]]]
contents[cell; w] = look_up[cell; rest[cells_of[w]]]
set_cell[cell; value; w] = combine[value; rest[with_cells[car[cells_of[w]]; entered[cell; value; rest[cells_of[w]]]; w]]]
read[w] = combine[car[input_of[w]]; changed[properties_of[w]; cells_of[w]; rest[input_of[w]]; output_of[w]]]
print[x; w] = combine[x; changed[properties_of[w]; cells_of[w]; input_of[w]; combine[x; output_of[w]]]]
# The list of PRINTED and the lines that a step has printed. Its answer has its
# value as one line more.
printed[step] = in_order[output_of[rest[step]]; NIL]
answer[step] = in_order[output_of[rest[step]]; combine[car[step]; NIL]]
in_order[lines; later] = [null[lines] → combine[PRINTED; later]; T → in_order[rest[lines]; combine[car[lines]; later]]]
without_output[w] = changed[properties_of[w]; cells_of[w]; input_of[w]; NIL]
