#include "bridge/connectors/mail/mime/compose.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/connectors/mail/mime/gmime.h"
#include "config/settings.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::mail {
namespace {

/// Users' text for a header: one line, with nothing that a reader would decode into more.
std::string headerText(std::string_view text) {
    std::string line = mapping::printable(ical::shortened(text, 250));
    for (std::size_t at = line.find("=?"); at != std::string::npos; at = line.find("=?", at)) {
        line.insert(++at, " ");
    }
    return line;
}

bool isMessageId(std::string_view id) {
    return !id.empty() && id.size() < 500 && std::all_of(id.begin(), id.end(), [](char each) {
        return each > ' ' && each <= '~' && each != '<' && each != '>';
    });
}

void addMailbox(GMimeMessage* message, GMimeAddressType field, const store::Mailbox& mailbox) {
    if (!config::isValidAddress(mailbox.address)) return;
    const std::string name = headerText(mailbox.name);
    const Owned<InternetAddress> address(internet_address_mailbox_new(
        name.empty() ? nullptr : name.c_str(), mailbox.address.c_str()));
    internet_address_set_charset(address.get(), "utf-8");
    internet_address_list_add(g_mime_message_get_addresses(message, field), address.get());
}

Owned<GMimeObject> textPart(const char* subtype, std::string_view text,
                            GMimeContentEncoding encoding) {
    Owned<GMimeObject> part(GMIME_OBJECT(g_mime_part_new_with_type("text", subtype)));
    const Owned<GMimeStream> stream(g_mime_stream_mem_new_with_buffer(text.data(), text.size()));
    const Owned<GMimeDataWrapper> content(
        g_mime_data_wrapper_new_with_stream(stream.get(), GMIME_CONTENT_ENCODING_DEFAULT));
    g_mime_part_set_content(GMIME_PART(part.get()), content.get());
    g_mime_part_set_content_encoding(GMIME_PART(part.get()), encoding);
    g_mime_object_set_content_type_parameter(part.get(), "charset", "utf-8");
    return part;
}

Owned<GMimeObject> bodyOf(const store::OutgoingMail& outgoing) {
    Owned<GMimeObject> words = textPart("plain", std::string(ical::trim(outgoing.text)) + '\n',
                                        GMIME_CONTENT_ENCODING_QUOTEDPRINTABLE);
    if (outgoing.calendar.empty()) return words;
    const Owned<GMimeObject> calendar =
        textPart("calendar", outgoing.calendar, GMIME_CONTENT_ENCODING_BASE64);
    g_mime_object_set_content_type_parameter(
        calendar.get(), "method", ical::parse(outgoing.calendar).keyword("METHOD").c_str());
    Owned<GMimeObject> both(GMIME_OBJECT(g_mime_multipart_new_with_subtype("alternative")));
    for (GMimeObject* each : {words.get(), calendar.get()}) {
        g_mime_multipart_add(GMIME_MULTIPART(both.get()), each);
    }
    return both;
}

void setHeader(GMimeMessage* message, const char* name, const std::string& value) {
    g_mime_object_set_header(GMIME_OBJECT(message), name, value.c_str(), "utf-8");
}

}  // namespace

std::string compose(const store::OutgoingMail& outgoing, const std::string& siteAddress) {
    startGmime();
    const Owned<GMimeMessage> owned(g_mime_message_new(FALSE));
    GMimeMessage* message = owned.get();
    const std::string from = outgoing.from.address.empty() ? siteAddress : outgoing.from.address;
    addMailbox(message, GMIME_ADDRESS_TYPE_FROM, {from, outgoing.from.name});
    addMailbox(message, GMIME_ADDRESS_TYPE_TO, outgoing.to);
    addMailbox(message, GMIME_ADDRESS_TYPE_REPLY_TO, {outgoing.replyTo});
    g_mime_message_set_subject(message, headerText(outgoing.subject).c_str(), "utf-8");
    const std::unique_ptr<GDateTime, void (*)(GDateTime*)> date(
        g_date_time_new_from_unix_utc(outgoing.queued), g_date_time_unref);
    g_mime_message_set_date(message, date.get());
    g_mime_message_set_message_id(
        message, (outgoing.token + siteAddress.substr(siteAddress.rfind('@'))).c_str());
    if (isMessageId(outgoing.inReplyTo)) {
        for (const char* each : {"In-Reply-To", "References"}) {
            setHeader(message, each, fmt::format("<{}>", outgoing.inReplyTo));
        }
    }
    // RFC 3834, and Exchange's way to say the same.
    setHeader(message, "Auto-Submitted",
              outgoing.inReplyTo.empty() ? "auto-generated" : "auto-replied");
    setHeader(message, "X-Auto-Response-Suppress", "OOF, AutoReply");
    g_mime_message_set_mime_part(message, bodyOf(outgoing).get());

    const std::unique_ptr<GMimeFormatOptions, void (*)(GMimeFormatOptions*)> format(
        g_mime_format_options_new(), g_mime_format_options_free);
    g_mime_format_options_set_newline_format(format.get(), GMIME_NEWLINE_FORMAT_DOS);
    return bytesOf([&](GMimeStream* stream) {
        g_mime_object_write_to_stream(GMIME_OBJECT(message), format.get(), stream);
    });
}

}  // namespace caviar::mail
