#include "tables/jobs.h"

#include "base/neutral.h"
#include "dsp/denormals.h"
#include "tables/budget.h"
#include "tables/cycle.h"
#include "tables/frames.h"

typedef struct Job {
    TableStore *store;
    Supply *supply; /* NULL once abandoned, and then the store may be gone too */
    int zone;
    Urgency urgency;
    uint64_t key;
    struct Job *next;
} Job;

static bool is_in_hand(const Supply *supply, int zone)
{
    uint64_t key = supply_table_key(supply, zone);
    const Job *job = shared_tables.jobs;
    while (job && job->key != key)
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
            is_idle &= urgency == URGENCY_NONE && !supply->zones[zone].is_building;
            if (urgency < job.urgency && !is_in_hand(supply, zone))
                job = (Job){store, supply, zone, urgency, supply_table_key(supply, zone), NULL};
        }
    }
    store->is_idle = is_idle;
    return job;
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
    TableOrder order = {job->zone, supply->size_frames, job->store->rate_hz, job->store->seed,
                        supply->modulation};
    recipe->references++;
    supply->zones[job->zone].is_building = true;
    job->next = shared_tables.jobs;
    shared_tables.jobs = job;

    shared_unlock();
    Table *table = make_table(workspace, recipe, &order);
    shared_lock();

    Job **link = &shared_tables.jobs;
    while (*link != job)
        link = &(*link)->next;
    *link = job->next;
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
    if (job.supply && (table || job.supply->size_frames == MIN_TABLE_SIZE))
        deliver(job.supply, job.zone, job.key, table);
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
        Job job = most_urgent(store, URGENCY_NONE);
        if (job.supply && (!first.supply || goes_before(&job, &first)))
            first = job;
    }
    return do_job(first, workspace);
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
