// A shared library that is no plugin at all.

extern "C" int unrelated_function() {
  return 0;
}
