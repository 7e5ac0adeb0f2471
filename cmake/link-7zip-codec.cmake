# Run by cpack on the staged files: links the codec into the folders that Debian's 7z reads, which
# are p7zip up to Debian 12 and 7zip after it.

set(usr ${CPACK_TEMPORARY_DIRECTORY}/usr)
foreach(host p7zip 7zip)
  set(folder ${usr}/lib/${host}/Codecs)
  file(MAKE_DIRECTORY ${folder})
  file(RELATIVE_PATH codec ${folder} ${usr}/${CPACK_ENTZ_LIBDIR}/entz-7z.so)
  file(CREATE_LINK ${codec} ${folder}/entz-7z.so SYMBOLIC)
endforeach()
