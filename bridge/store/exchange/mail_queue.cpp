#include "bridge/store/exchange/mail_queue.h"

#include "bridge/store/random.h"
#include "mapping/scheduling/shared_lines.h"

namespace caviar::store {
namespace {

OutgoingMail outgoingMailIn(const Rows& row) {
    return {{row.text(1), row.text(2)},
            {row.text(3), row.text(4)},
            row.text(5),
            row.text(6),
            row.text(7),
            mapping::unpacked(row.view(8)),
            row.text(9),
            row.integer(10),
            OutgoingMail::Id{row.integer(0)},
            row.text(11),
            row.integer(12),
            row.integer(13),
            row.integer(14),
            row.integer(15) != 0,
            row.text(16)};
}

}  // namespace

std::vector<OutgoingMail::Id> MailQueue::reserveIds(std::size_t count) {
    if (database_.dialect() == Dialect::Sqlite) return {};
    return database_.query("SELECT nextval('letters_id_seq') FROM generate_series(1, $1)", count)
        .all([](const Rows& row) { return OutgoingMail::Id{row.integer(0)}; });
}

OutgoingMail::Id MailQueue::add(const OutgoingMail& outgoing, std::int64_t now) {
    if (outgoing.id != OutgoingMail::Id::None) {
        database_.run(
            R"sql(
        INSERT INTO letters (recipient, recipient_name, sender, sender_name, reply_to, subject, text,
            calendar, in_reply_to, expires, token, queued, attempts, due, failed, error, id)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, 0, 0, 0, '', $13))sql",
            outgoing.to.address, outgoing.to.name, outgoing.from.address, outgoing.from.name,
            outgoing.replyTo, outgoing.subject, outgoing.text, outgoing.calendar,
            outgoing.inReplyTo, outgoing.expires, randomHex(16), now, outgoing.id);
        return outgoing.id;
    }
    return OutgoingMail::Id{database_.insert(
        R"sql(
        INSERT INTO letters (recipient, recipient_name, sender, sender_name, reply_to, subject, text,
            calendar, in_reply_to, expires, token, queued, attempts, due, failed, error)
        VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, 0, 0, 0, '') RETURNING id)sql",
        outgoing.to.address, outgoing.to.name, outgoing.from.address, outgoing.from.name,
        outgoing.replyTo, outgoing.subject, outgoing.text, outgoing.calendar, outgoing.inReplyTo,
        outgoing.expires, randomHex(16), now)};
}

std::vector<OutgoingMail> MailQueue::all() const {
    return database_.query("SELECT * FROM letters ORDER BY id").all(outgoingMailIn);
}

std::vector<OutgoingMail> MailQueue::due(std::int64_t now, std::size_t most) const {
    return database_
        .query(R"sql(
        SELECT * FROM letters AS own WHERE failed = 0 AND due <= $1 AND NOT EXISTS (
            SELECT 1 FROM letters WHERE recipient = own.recipient AND id < own.id AND failed = 0)
        ORDER BY id LIMIT $2)sql",
               now, most)
        .all(outgoingMailIn);
}

void MailQueue::remove(OutgoingMail::Id id) {
    database_.run("DELETE FROM letters WHERE id = $1", id);
}

void MailQueue::fail(OutgoingMail::Id id, std::string_view error) {
    database_.run(
        "UPDATE letters SET failed = 1, attempts = attempts + 1, error = $1 WHERE id = $2", error,
        id);
}

void MailQueue::postpone(std::optional<OutgoingMail::Id> id, std::string_view error,
                         std::int64_t now) {
    database_.run(R"sql(
        UPDATE letters SET error = $1, attempts = attempts + 1,
            due = $2 + CASE WHEN attempts < 10 THEN 1 << CAST(attempts AS INTEGER) ELSE 600 END
        WHERE id = $3 OR ($3 = 0 AND failed = 0 AND due <= $2))sql",
                  error, now, id.value_or(OutgoingMail::Id::None));
}

void MailQueue::hasten(bool failedToo) {
    database_.run(
        R"sql(
        UPDATE letters SET due = 0, failed = 0
        WHERE (due > 0 AND failed = 0) OR (failed = 1 AND $1 = 1))sql",
        failedToo);
}

void MailQueue::dropFailed() {
    database_.run("DELETE FROM letters WHERE failed = 1");
}

std::int64_t MailQueue::count(bool failed) const {
    return database_.query("SELECT count(*) FROM letters WHERE failed = $1", failed)
        .first(firstInteger)
        .value_or(0);
}

}  // namespace caviar::store
