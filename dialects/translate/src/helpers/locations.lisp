# This program asks whether two lists are the very same, and texts have no
# locations. So while it runs, each pair is held with a key of its own in front
# of it. This takes the keys out again.
without_keys[x] =
  [is_closure[x] → x; atom[x] → x; T → cons[without_keys[car[cdr[x]]]; without_keys[cdr[cdr[x]]]]]
