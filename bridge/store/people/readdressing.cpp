#include "bridge/store/people/readdressing.h"

namespace caviar::store {

bool holdAtOnce(Database& database, const std::string& one, const std::string& other) {
    return database
        .query(R"sql(
        SELECT 1 FROM holds AS a JOIN holds AS b ON a.part = b.part
        WHERE a.part IN (3, 4, 5) AND a.part < 16 AND b.part < 16 AND a.holder = $1 AND b.holder = $2
        AND a.begins < b.ends AND b.begins < a.ends)sql",
               one, other)
        .next();
}

std::vector<std::string> readdressRows(Database& database, const std::string& former,
                                       const std::string& present) {
    database.dependOnEverything();
    for (const char* sql :
         {"UPDATE holds SET holder = $2 WHERE part IN (3, 4, 5) AND part < 16 AND holder = $1",
          "UPDATE holds SET resource = $2 WHERE part = 17 AND resource = $1",
          "UPDATE endless_holds SET holder = $2 WHERE part IN (3, 4, 5) AND holder = $1",
          "UPDATE endless_holds SET resource = $2 WHERE part = 17 AND resource = $1",
          R"sql(
        UPDATE threads SET organizer = $2 WHERE organizer = $1
        AND uid NOT IN (SELECT uid FROM threads WHERE organizer = $2))sql",
          R"sql(
        UPDATE invitations SET organizer = $2 WHERE organizer = $1
        AND uid NOT IN (SELECT uid FROM invitations WHERE organizer = $2))sql",
          R"sql(
        UPDATE invitations SET address = $2 WHERE address = $1
        AND uid NOT IN (SELECT uid FROM invitations WHERE address = $2))sql"}) {
        database.run(sql, former, present);
    }
    return database.query("SELECT uid FROM threads WHERE organizer = $1", present).all(firstText);
}

}  // namespace caviar::store
