#pragma once

#include <memory>
#include <string>
#include <vector>

namespace caviar::web {

/// In pixels.
struct Box {
    double x = 0;
    double y = 0;
    double width = 0;
    double height = 0;
};

/// One line of text, as high as its box and cut to its width; or, without text, a filled box.
struct Stroke {
    Box box;
    std::string text{};
    bool bold = false;
    bool white = false;
};

/// A PNG of one bit a pixel, white where nothing is drawn. Thread-safe. Throws
/// std::system_error if the system has no threads to spare.
std::string paint(int width, int height, const std::vector<Stroke>& strokes);

}  // namespace caviar::web
