#include "bridge/connectors/mail/mime/mime.h"

#include <algorithm>

#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::mail {
namespace {

void addAddresses(InternetAddressList* list, std::vector<std::string>& found) {
    for (int place = 0; list != nullptr && place < internet_address_list_length(list); ++place) {
        InternetAddress* each = internet_address_list_get_address(list, place);
        if (INTERNET_ADDRESS_IS_MAILBOX(each) != FALSE) {
            found.push_back(ical::lower(
                textOf(internet_address_mailbox_get_idn_addr(INTERNET_ADDRESS_MAILBOX(each)))));
        } else {
            addAddresses(internet_address_group_get_members(INTERNET_ADDRESS_GROUP(each)), found);
        }
    }
}

/// Charset labels are often wrong. Valid non-ASCII UTF-8 is taken as UTF-8. Text that cannot be
/// converted is left to the calendar parser, which reads it as Windows-1252.
std::string inUtf8(std::string bytes, const char* charset) {
    const bool sevenBit = std::all_of(bytes.begin(), bytes.end(), [](char each) {
        return static_cast<unsigned char>(each) < 0x80;
    });
    if (charset == nullptr || (!sevenBit && ical::isUtf8(bytes)) ||
        ical::sameLetters(g_mime_charset_canon_name(charset), "iso-8859-1")) {
        return bytes;
    }
    gsize size = 0;
    const std::unique_ptr<char, void (*)(void*)> converted(
        g_convert(bytes.data(), static_cast<gssize>(bytes.size()), "UTF-8",
                  g_mime_charset_iconv_name(charset), nullptr, &size, nullptr),
        g_free);
    return converted ? std::string(converted.get(), size) : std::move(bytes);
}

}  // namespace

Owned<GMimeMessage> parseMessage(std::string_view bytes) {
    const Owned<GMimeStream> stream(g_mime_stream_mem_new_with_buffer(bytes.data(), bytes.size()));
    const Owned<GMimeParser> parser(g_mime_parser_new_with_stream(stream.get()));
    return Owned<GMimeMessage>(g_mime_parser_construct_message(parser.get(), nullptr));
}

caldav::Headers headersOf(GMimeObject* object) {
    caldav::Headers headers;
    GMimeHeaderList* list = g_mime_object_get_header_list(object);
    for (int place = 0; place < g_mime_header_list_get_count(list); ++place) {
        GMimeHeader* header = g_mime_header_list_get_header_at(list, place);
        headers.emplace_back(textOf(g_mime_header_get_name(header)),
                             ical::trim(textOf(g_mime_header_get_raw_value(header))));
    }
    return headers;
}

std::vector<std::string> addressesIn(const caldav::Headers& headers,
                                     std::initializer_list<std::string_view> names) {
    std::vector<std::string> found;
    for (const auto& header : headers) {
        if (std::any_of(names.begin(), names.end(), [&](std::string_view name) {
                return ical::sameLetters(header.first, name);
            })) {
            const Owned<InternetAddressList> list(
                internet_address_list_parse(nullptr, header.second.c_str()));
            addAddresses(list.get(), found);
        }
    }
    return found;
}

bool hasType(GMimeObject* part, const char* type, const char* subtype) {
    return g_mime_content_type_is_type(g_mime_object_get_content_type(part), type, subtype) !=
           FALSE;
}

std::string subjectOf(GMimeMessage* message) {
    return ical::decodeLine(textOf(g_mime_message_get_subject(message)));
}

std::vector<GMimeObject*> leavesOf(GMimeObject* part) {
    if (part == nullptr) return {};
    if (GMIME_IS_MULTIPART(part) == FALSE) return {part};
    std::vector<GMimeObject*> found;
    for (int place = 0; place < g_mime_multipart_get_count(GMIME_MULTIPART(part)); ++place) {
        const auto inner = leavesOf(g_mime_multipart_get_part(GMIME_MULTIPART(part), place));
        found.insert(found.end(), inner.begin(), inner.end());
    }
    return found;
}

std::string contentOf(GMimeObject* part) {
    GMimeDataWrapper* content =
        GMIME_IS_PART(part) != FALSE ? g_mime_part_get_content(GMIME_PART(part)) : nullptr;
    if (content == nullptr) return "";
    return inUtf8(
        bytesOf([&](GMimeStream* stream) { g_mime_data_wrapper_write_to_stream(content, stream); }),
        g_mime_object_get_content_type_parameter(part, "charset"));
}

}  // namespace caviar::mail
