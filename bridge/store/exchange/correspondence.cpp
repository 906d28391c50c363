#include "bridge/store/exchange/correspondence.h"

namespace caviar::store {
namespace {

Invitation invitationOf(const Rows& row) {
    return {row.text(0),
            row.text(1),
            row.text(2),
            ObjectId{row.integer(3)},
            row.text(4),
            row.text(5),
            OutgoingMail::Id{row.integer(6)},
            row.text(7),
            row.text(8)};
}

}  // namespace

Thread Correspondence::thread(const std::string& organizer, const std::string& uid) const {
    Rows row = database_.query("SELECT text, twin FROM threads WHERE organizer = $1 AND uid = $2",
                               organizer, uid);
    return row.next() ? Thread{organizer, uid, row.text(0), row.text(1)} : Thread{organizer, uid};
}

Invitation Correspondence::invitation(const std::string& organizer, const std::string& uid,
                                      const std::string& address) const {
    return database_
        .query("SELECT * FROM invitations WHERE organizer = $1 AND uid = $2 AND address = $3",
               organizer, uid, address)
        .first(invitationOf)
        .value_or(Invitation{organizer, uid, address});
}

bool Correspondence::hasThreadWithTwin(std::string_view organizer, std::string_view twin) const {
    return database_
        .query("SELECT 1 FROM threads WHERE organizer = $1 AND twin = $2", organizer, twin)
        .next();
}

std::vector<Invitation> Correspondence::invitationsTo(ObjectId event) const {
    return database_.query("SELECT * FROM invitations WHERE event = $1", event).all(invitationOf);
}

std::int64_t Correspondence::countInvitationsTo(ObjectId event) const {
    return database_.query("SELECT count(*) FROM invitations WHERE event = $1", event)
        .first(firstInteger)
        .value_or(0);
}

bool Correspondence::hasUntriedMail(ObjectId event) const {
    return database_
        .query(R"sql(
        SELECT 1 FROM letters CROSS JOIN invitations
        WHERE letter = letters.id AND attempts = 0 AND +event = $1 LIMIT 1)sql",
               event)
        .next();
}

std::optional<Invitation> Correspondence::invitationIn(OutgoingMail::Id outgoing) const {
    return database_.query("SELECT * FROM invitations WHERE letter = $1", outgoing)
        .first(invitationOf);
}

std::vector<Invitation> Correspondence::invitationsOf(const std::string& address, int most) const {
    return database_
        .query("SELECT * FROM invitations WHERE address = $1 ORDER BY letter DESC LIMIT $2",
               address, most)
        .all(invitationOf);
}

std::vector<Retry> Correspondence::retriesOf(const std::string& owner, std::int64_t now) const {
    return database_
        .query("SELECT * FROM retries WHERE owner = $1 AND expires > $2 ORDER BY expires, uid",
               owner, now)
        .all([](const Rows& row) {
            return Retry{row.text(0), row.text(1), row.text(2),
                         row.text(3), row.text(4), row.integer(5)};
        });
}

void Correspondence::save(const Retry& retry) {
    database_.run(R"sql(
        INSERT INTO retries VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (organizer, uid)
        DO UPDATE SET owner = $3, agent = $4, digest = $5, expires = $6)sql",
                  retry.organizer, retry.uid, retry.owner, retry.agent, retry.digest,
                  retry.expires);
}

void Correspondence::dropRetry(const std::string& organizer, const std::string& uid) {
    database_.run("DELETE FROM retries WHERE organizer = $1 AND uid = $2", organizer, uid);
}

void Correspondence::dropRetriesBefore(std::int64_t now) {
    database_.run("DELETE FROM retries WHERE expires <= $1", now);
}

void Correspondence::save(const Thread& thread) {
    database_.run(R"sql(
        INSERT INTO threads VALUES ($1, $2, $3, $4) ON CONFLICT (organizer, uid)
        DO UPDATE SET text = $3, twin = $4)sql",
                  thread.organizer, thread.uid, thread.text, thread.twin);
}

void Correspondence::save(const Invitation& invitation) {
    database_.run(R"sql(
        INSERT INTO invitations VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) ON CONFLICT (organizer, uid, address)
        DO UPDATE SET event = $4, sent = $5, digest = $6, letter = $7, status = $8, rsvps = $9)sql",
                  invitation.organizer, invitation.uid, invitation.address, invitation.event,
                  invitation.sent, invitation.digest, invitation.outgoing, invitation.status,
                  invitation.rsvps);
}

}  // namespace caviar::store
