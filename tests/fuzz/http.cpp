#include "bridge/http/request_reader.h"
#include "caldav/conditions.h"
#include "caldav/paths.h"
#include "tests/fuzz/fuzz.h"

namespace caviar::test {
namespace {

std::vector<std::string> requestsIn(std::string_view input, std::size_t piece) {
    http::RequestReader reader;
    std::vector<std::string> seen;
    for (std::size_t at = 0; at < input.size(); at += piece) {
        reader.append(input.substr(at, piece));
        while (reader.advance(1'000) == http::RequestReader::State::Complete) {
            const http::Request request = reader.take();
            require(request.body.size() <= 1'000);
            caldav::Conditions(request).allowChange("a", "b");
            for (const std::string& segment :
                 caldav::segmentsOf(request.path).value_or(std::vector<std::string>())) {
                require(caldav::segmentsOf('/' + caldav::encodeSegment(segment)) ==
                        std::vector{segment});
            }
            seen.push_back(request.method + request.path + request.body);
        }
    }
    return seen;
}

}  // namespace

/// However the bytes are cut into packets, they must mean the same.
void tryInput(std::string_view input) {
    require(requestsIn(input, input.size()) == requestsIn(input, 3));
}

}  // namespace caviar::test
