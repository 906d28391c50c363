#include "bridge/web/html.h"

namespace caviar::web {

void Pen::copyToGap(std::string_view& markup, std::string& out) const {
    while (!markup.empty()) {
        const std::size_t stop = std::min(markup.find_first_of("{\n"), markup.size());
        out.append(markup.substr(0, stop));
        markup.remove_prefix(stop);
        if (markup.starts_with('{')) {
            const std::string_view key = markup.substr(1, markup.find('}') - 1);
            markup.remove_prefix(key.size() + 2);
            if (key.empty()) return;
            write(say_[key], out);
        } else if (!markup.empty()) {
            markup.remove_prefix(std::min(markup.find_first_not_of("\n "), markup.size()));
            if (out.ends_with('"')) out += ' ';  // Between attributes.
        }
    }
}

void Pen::write(std::string_view text, std::string& out) {
    for (const char each : text) {
        switch (each) {
            case '&': out += "&amp;"; break;
            case '<': out += "&lt;"; break;
            case '>': out += "&gt;"; break;
            case '"': out += "&quot;"; break;
            default: out += each;
        }
    }
}

}  // namespace caviar::web
