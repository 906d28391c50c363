#include "bridge/mail/reading.h"

#include "bridge/mail/authentication.h"
#include "bridge/mail/gmime.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"

namespace caviar::mail {
namespace {

using service::Incoming;

caldav::Headers headersOf(GMimeMessage* message) {
    caldav::Headers headers;
    GMimeHeaderList* list = g_mime_object_get_header_list(GMIME_OBJECT(message));
    for (int place = 0; place < g_mime_header_list_get_count(list); ++place) {
        GMimeHeader* header = g_mime_header_list_get_header_at(list, place);
        // Undecoded, or an encoded word from the sender could become a result of the mail server.
        headers.emplace_back(textOf(g_mime_header_get_name(header)),
                             ical::trim(textOf(g_mime_header_get_raw_value(header))));
    }
    return headers;
}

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

/// RFC 3834, and what is in use beside it.
Incoming::Origin originOf(const caldav::Headers& headers, const std::string& from,
                          GMimeObject* body) {
    const auto header = [&](std::string_view name) {
        return ical::lower(caldav::headerIn(headers, name).value_or(""));
    };
    const std::string submitted = header("Auto-Submitted");
    if (header("Return-Path") == "<>" || from.starts_with("mailer-daemon@") ||
        (body != nullptr && hasType(body, "multipart", "report")) ||
        submitted.starts_with("auto-replied") || !header("X-Autoreply").empty() ||
        !header("X-Autorespond").empty() || header("Precedence") == "auto_reply") {
        return Incoming::Origin::Reaction;
    }
    const bool generated = (!submitted.empty() && !submitted.starts_with("no")) ||
                           header("Precedence") == "bulk" || header("Precedence") == "junk";
    return generated ? Incoming::Origin::Program : Incoming::Origin::Person;
}

/// Labels are often wrong. Text that is UTF-8 beyond ASCII is taken for that, and what cannot be
/// converted is left to the calendar reader, which reads it as Windows-1252.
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

void readLeaf(GMimePart* leaf, Incoming& incoming, int& bestRank) {
    GMimeObject* part = GMIME_OBJECT(leaf);
    const std::string file = ical::lower(textOf(g_mime_part_get_filename(leaf)));
    if (hasType(part, "application", "ms-tnef") || hasType(part, "application", "vnd.ms-tnef") ||
        file == "winmail.dat") {
        incoming.hasTnef = true;
    }
    const bool declared = hasType(part, "text", "calendar");
    GMimeDataWrapper* content = g_mime_part_get_content(leaf);
    if (content == nullptr ||
        !(declared || hasType(part, "application", "ics") || file.ends_with(".ics"))) {
        return;
    }
    // The invitation proper has a method, and goes before any file that was attached to it.
    const int rank = !declared                                                             ? 1
                     : g_mime_object_get_content_type_parameter(part, "method") == nullptr ? 2
                                                                                           : 3;
    if (rank <= bestRank) return;
    bestRank = rank;
    incoming.calendar = inUtf8(
        bytesOf([&](GMimeStream* stream) { g_mime_data_wrapper_write_to_stream(content, stream); }),
        g_mime_object_get_content_type_parameter(part, "charset"));
}

/// An enclosed message is left closed: nobody has vouched for its sender.
void readPart(GMimeObject* part, Incoming& incoming, int& bestRank) {
    if (GMIME_IS_PART(part) != FALSE) return readLeaf(GMIME_PART(part), incoming, bestRank);
    if (GMIME_IS_MULTIPART(part) == FALSE) return;
    for (int place = 0; place < g_mime_multipart_get_count(GMIME_MULTIPART(part)); ++place) {
        readPart(g_mime_multipart_get_part(GMIME_MULTIPART(part), place), incoming, bestRank);
    }
}

}  // namespace

std::optional<Incoming> read(std::string_view bytes, std::string_view trusted) {
    startGmime();
    const bool bounce = bytes.starts_with("From MAILER-DAEMON") || bytes.starts_with("From <>");
    if (bytes.starts_with("From ")) {
        bytes.remove_prefix(std::min(bytes.find('\n'), bytes.size() - 1) + 1);  // As in an mbox.
    }
    if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
    if (bytes.empty()) return {};
    const Owned<GMimeStream> stream(g_mime_stream_mem_new_with_buffer(bytes.data(), bytes.size()));
    const Owned<GMimeParser> parser(g_mime_parser_new_with_stream(stream.get()));
    const Owned<GMimeMessage> message(g_mime_parser_construct_message(parser.get(), nullptr));
    const caldav::Headers headers = message ? headersOf(message.get()) : caldav::Headers();
    if (headers.empty()) return {};

    Incoming incoming;
    // With two authors, the mail server may have checked the other one.
    if (const std::vector<std::string> authors = addressesIn(headers, {"From"});
        authors.size() == 1) {
        incoming.from = authors.front();
    }
    incoming.vouchedFor = isVouchedFor(incoming.from, headers, trusted);
    incoming.recipients = addressesIn(headers, {"To", "Cc", "Delivered-To", "X-Original-To"});
    incoming.id = textOf(g_mime_message_get_message_id(message.get()));
    incoming.subject = ical::decodeLine(textOf(g_mime_message_get_subject(message.get())));
    GMimeObject* body = g_mime_message_get_mime_part(message.get());
    incoming.origin = bounce ? Incoming::Origin::Reaction : originOf(headers, incoming.from, body);
    int bestRank = 0;
    if (body != nullptr && !hasType(body, "multipart", "report")) {
        readPart(body, incoming, bestRank);
    }
    incoming.fingerprint = ical::stableHash(incoming.from + ' ' + incoming.id + ' ' +
                                            incoming.calendar.value_or(incoming.subject));
    return incoming;
}

}  // namespace caviar::mail
