entz_add_test(huffman entz_objects)
