#include "tables/jobs.h"

#include "base/neutral.h"
#include "dsp/denormals.h"
#include "tables/budget.h"
#include "tables/cycle.h"
#include "tables/frames.h"
#include "tables/room.h"

typedef struct Job {
    TableStore *store;
    Supply *supply; /* NULL once abandoned, and then the store may be gone too */
    int zone;
    Urgency urgency;
    uint64_t key, wanted_key; /* They differ for a stand-in. */
    uint32_t size_frames;
    uint64_t promised_bytes;
    struct Job *next;
} Job;

static bool is_in_hand(const Supply *supply, int zone)
{
    uint64_t key = supply_table_key(supply, zone);
    const Job *job = shared_tables.jobs;
    while (job && job->wanted_key != key)
        job = job->next;
    return job || supply->zones[zone].is_building;
}

/* The job has no supply when nothing is more urgent than `limit`. */
static Job most_urgent(TableStore *store, Urgency limit)
{
    Job job = {.store = store, .urgency = limit};
    bool is_idle = true;
    for (Supply *supply = store->supplies; supply; supply = supply->next) {
        for (int zone = 0; zone < ZONE_COUNT; zone++) {
            Urgency urgency = supply_urgency(supply, zone);
            is_idle &= urgency >= shared_urgency_limit(store) && !supply->zones[zone].is_building;
            if (urgency < job.urgency && !is_in_hand(supply, zone))
                job = (Job){store, supply, zone, urgency, .size_frames = supply->size_frames};
        }
    }
    store->is_idle = is_idle;
    job.key = job.wanted_key = job.supply ? supply_table_key(job.supply, job.zone) : 0;
    return job;
}

/* A note never waits for room: at worst it gets a shorter table, until the full one fits. */
static bool find_room(Job *job)
{
    job->promised_bytes = room_cost_bytes(job->store, job->supply, job->zone, job->size_frames);
    if (room_make(job->promised_bytes, job->urgency <= URGENCY_KEYBOARD))
        return true;
    if (job->urgency >= URGENCY_KEYBOARD)
        return false;
    job->size_frames = room_stand_in_frames(job->store, job->supply, job->zone);
    job->key = supply_table_key_at(job->supply, job->zone, job->size_frames);
    job->promised_bytes = room_cost_bytes(job->store, job->supply, job->zone, job->size_frames);
    return true;
}

/* Every thread builds in one floating-point mode, so that it does not matter which made a table. */
static Table *make_table(Workspace *workspace, const Recipe *recipe, const TableOrder *order)
{
    const LayerValues *values = &recipe->values,
                      *second = values->has_second_spectrum ? &recipe->second : NULL;
    HostModes host = neutral_enter();
    FloatMode mode = denormals_flush();
    Table *table = values->wavetables[0]         ? frames_make_table(workspace, values, order)
                   : recipe_is_of_cycles(values) ? cycle_make_table(workspace, values, order)
                                                 : builder_make_table(workspace, values, second, order);
    denormals_restore(mode);
    neutral_leave(&host);
    return table;
}

static Table *build_unlocked(Job *job, Workspace *workspace)
{
    Supply *supply = job->supply;
    Recipe *recipe = supply->recipe;
    TableOrder order = {job->zone, job->size_frames, job->store->rate_hz, job->store->seed,
                        supply->modulation};
    recipe->references++;
    supply->zones[job->zone].is_building = true;
    job->next = shared_tables.jobs;
    shared_tables.jobs = job;
    uint64_t promised = shared_tables.promised_bytes += job->promised_bytes;
    Table *unused =
        cache_sweep(&shared_tables.cache,
                    shared_tables.cache_bytes > promised ? shared_tables.cache_bytes - promised : 0);

    shared_unlock();
    cache_free_list(unused);
    Table *table = make_table(workspace, recipe, &order);
    shared_lock();

    Job **link = &shared_tables.jobs;
    while (*link != job)
        link = &(*link)->next;
    *link = job->next;
    shared_tables.promised_bytes -= job->promised_bytes;
    recipe_release(recipe);
    if (job->supply)
        supply->zones[job->zone].is_building = false;
    if (table) {
        cache_add(&shared_tables.cache, table, job->key);
    } else if (job->supply && order.size_frames > MIN_TABLE_SIZE) {
        job->store->budget_bytes /= 2; /* The machine has less to give than the budget says. */
        budget_fit_store(job->store);
    }
    return table;
}

/* With no table, the zone goes without. */
static void deliver(Supply *supply, int zone, uint64_t key, Table *table)
{
    if (table)
        supply_offer(supply, zone, table);
    supply->zones[zone].key = key;
    supply->zones[zone].stands_in_for = 0;
    supply->zones[zone].serial = ++shared_tables.serial;
}

static bool is_waiting(const Supply *supply, int zone)
{
    return supply_urgency(supply, zone) != URGENCY_NONE && !supply->zones[zone].is_building;
}

static void share_out(Table *table, int zone)
{
    for (const TableStore *store = shared_tables.stores; store; store = store->next) {
        if (store->mode != BUILD_IN_BACKGROUND || store->is_idle)
            continue;
        for (Supply *supply = store->supplies; supply; supply = supply->next)
            if (supply_table_key(supply, zone) == table->key && is_waiting(supply, zone))
                deliver(supply, zone, table->key, table);
    }
}

/* A table that an edit outdates while it is built is offered all the same, so that a stream of edits is
 * heard as it goes. */
static bool do_job(Job job, Workspace *workspace)
{
    if (!job.supply)
        return false;
    job.store->turn = ++shared_tables.serial;
    Table *table = cache_find(&shared_tables.cache, job.key);
    if (!table)
        table = build_unlocked(&job, workspace);
    if (job.supply && (table || job.size_frames == MIN_TABLE_SIZE)) {
        deliver(job.supply, job.zone, job.key, table);
        job.supply->zones[job.zone].stands_in_for = job.wanted_key;
    }
    if (table)
        share_out(table, job.zone);
    shared_announce_change();
    return true;
}

static bool goes_before(const Job *a, const Job *b)
{
    bool is_played = a->urgency < URGENCY_KEYBOARD;
    return is_played != (b->urgency < URGENCY_KEYBOARD) ? is_played : a->store->turn < b->store->turn;
}

bool jobs_do_background(Workspace *workspace)
{
    Job first = {0};
    for (TableStore *store = shared_tables.stores; store; store = store->next) {
        if (store->mode != BUILD_IN_BACKGROUND || store->is_idle)
            continue;
        Job job = most_urgent(store, shared_urgency_limit(store));
        if (job.supply && (!first.supply || goes_before(&job, &first)))
            first = job;
    }
    if (!first.supply || find_room(&first))
        return do_job(first, workspace);
    first.store->waits_for_room = true;
    shared_announce_change();
    return true;
}

void jobs_look_for_room(TableStore *store)
{
    bool is_idle = store->is_idle;
    Job job = most_urgent(store, URGENCY_NONE);
    store->is_idle = is_idle;
    if (!job.supply || find_room(&job))
        shared_announce_work(store);
}

bool jobs_do_awaited(TableStore *store, Urgency limit, Workspace *workspace)
{
    return do_job(most_urgent(store, limit), workspace);
}

void jobs_offer_cached(Supply *supply)
{
    for (int zone = 0; zone < ZONE_COUNT; zone++) {
        uint64_t key = supply_table_key(supply, zone);
        Table *table = is_waiting(supply, zone) ? cache_find(&shared_tables.cache, key) : NULL;
        if (table)
            deliver(supply, zone, key, table);
    }
}

void jobs_abandon(Supply *supply)
{
    for (Job *job = shared_tables.jobs; job; job = job->next) {
        if (job->supply == supply) {
            supply->zones[job->zone].is_building = false;
            job->supply = NULL;
        }
    }
}
