# What a Python wheel holds. It lies in PREFIX/lib/pythonX/site-packages/dualcell, and PyPI's Gmsh
# puts its library in PREFIX/lib. A wheel holds no links, so the library has only one name.
set_property(TARGET dualcell PROPERTY VERSION)
set_property(TARGET dualcell PROPERTY SOVERSION)
set_target_properties(dualcell_program PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
set_target_properties(dualcell-mesher PROPERTIES INSTALL_RPATH "$ORIGIN/../../../../.."
  INSTALL_RPATH_USE_LINK_PATH OFF)

install(TARGETS dualcell_program DESTINATION bin COMPONENT wheel)
install(TARGETS dualcell DESTINATION lib COMPONENT wheel)
install(TARGETS dualcell-mesher DESTINATION "lib/${helpers}" COMPONENT wheel)
