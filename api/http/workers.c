#include "http/workers.h"

#include <pthread.h>
#include <stdlib.h>

struct workers {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    job *first, **last;
    size_t waiting, running, capacity, started;
    bool closed;
    pthread_t threads[];
};

static void *work(void *data)
{
    workers *pool = data;
    pthread_mutex_lock(&pool->lock);
    while (pool->first || !pool->closed) {
        if (!pool->first) {
            pthread_cond_wait(&pool->changed, &pool->lock);
            continue;
        }
        job task = *pool->first;
        pool->first = task.next;
        pool->last = task.next ? pool->last : &pool->first;
        pool->waiting--;
        pool->running++;
        pthread_mutex_unlock(&pool->lock);
        task.run(task.data);
        pthread_mutex_lock(&pool->lock);
        pool->running--;
        pthread_mutex_unlock(&pool->lock);
        task.finish(task.data);
        pthread_mutex_lock(&pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

workers *workers_new(size_t threads, size_t queue)
{
    workers *pool = calloc(1, sizeof *pool + threads * sizeof *pool->threads);
    if (!pool)
        return NULL;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    pool->last = &pool->first;
    pool->capacity = threads + queue;
    for (; pool->started < threads; pool->started++) {
        if (pthread_create(&pool->threads[pool->started], NULL, work, pool) != 0) {
            workers_free(pool);
            return NULL;
        }
    }
    return pool;
}

bool workers_submit(workers *pool, job *task)
{
    pthread_mutex_lock(&pool->lock);
    bool taken = !pool->closed && pool->waiting + pool->running < pool->capacity;
    if (taken) {
        task->next = NULL;
        *pool->last = task;
        pool->last = &task->next;
        pool->waiting++;
        pthread_cond_signal(&pool->changed);
    }
    pthread_mutex_unlock(&pool->lock);
    return taken;
}

void workers_load(workers *pool, size_t *waiting, size_t *running)
{
    pthread_mutex_lock(&pool->lock);
    *waiting = pool->waiting;
    *running = pool->running;
    pthread_mutex_unlock(&pool->lock);
}

void workers_close(workers *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->closed = true;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    while (pool->started > 0)
        pthread_join(pool->threads[--pool->started], NULL);
}

void workers_free(workers *pool)
{
    if (!pool)
        return;
    workers_close(pool);
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}
