// The XDMF file that shows a snapshot to ParaView and VisIt, as a curvilinear grid.
#pragma once

#include <fmt/ranges.h>

#include "m1rad/io/hdf5/arrays.hpp"
#include "m1rad/io/hdf5/header.hpp"
#include "m1rad/io/text/escape.hpp"

namespace m1rad::detail {

// `file` is the snapshot's name, without its folder. `nodes` has the Cartesian corners of the
// cells.
inline std::string xdmf_text(const std::string& file, const Header& header, const Arrays& nodes,
                             const std::vector<Arrays>& on_cells) {
  const auto data = [&file](const Arrays& arrays, const std::string& name) {
    return fmt::format(
        "<DataItem Format='HDF' NumberType='Float' Precision='8' Dimensions='{}'>{}:/{}</DataItem>",
        fmt::join(arrays.shape(), " "), xml_text(file), name);
  };
  const Index& corners = nodes.whole.upper;
  std::string text = fmt::format(
      "<?xml version='1.0' encoding='UTF-8'?>\n<Xdmf Version='2.0'>\n<Domain>\n"
      "<Grid Name='m1rad' GridType='Uniform'>\n  <Time Value='{}'/>\n"
      "  <Topology TopologyType='3DSMesh' Dimensions='{} {} {}'/>\n"
      "  <Geometry GeometryType='XYZ'>\n    {}\n  </Geometry>\n",
      header.time, corners[2], corners[1], corners[0], data(nodes, nodes.names[0]));
  for (const Arrays& arrays : on_cells) {
    for (const std::string& name : arrays.names) {
      text += fmt::format(
          "  <Attribute Name='{}' AttributeType='{}' Center='Cell'>\n    {}\n  </Attribute>\n",
          name.substr(name.find('/') + 1), arrays.components == 1 ? "Scalar" : "Vector",
          data(arrays, name));
    }
  }
  for (const auto& [name, value] : header.parameters) {
    text += fmt::format("  <Information Name='{}' Value='{}'/>\n", xml_text(name), xml_text(value));
  }
  return text + "</Grid>\n</Domain>\n</Xdmf>\n";
}

}  // namespace m1rad::detail
