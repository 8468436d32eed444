using System.Data.Common;
using System.Diagnostics;
using EmCluster.Client;

namespace EmCluster.Silo.Storage;

/// <summary>Runs statements, and runs them again while the database is out of reach, so each must be safe to repeat.</summary>
/// <param name="database">Where they run.</param>
/// <param name="patience">How long an outage is waited out: for ever by a job, and briefly for a client.</param>
internal sealed class Sql(Database database, TimeSpan patience)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    public Task<int> ExecuteAsync(FormattableString statement, CancellationToken cancel) =>
        RunAsync(writes: true, session => session.ExecuteAsync(statement), cancel);

    public Task<List<T>> QueryAsync<T>(FormattableString statement, Func<DbDataReader, T> read, CancellationToken cancel) =>
        RunAsync(writes: false, session => session.QueryAsync(statement, read), cancel);

    public Task<bool> TransactAsync(Func<Session, Task<bool>> work, CancellationToken cancel) =>
        RunAsync(writes: true, session => session.TransactAsync(() => work(session)), cancel);

    private async Task<T> RunAsync<T>(bool writes, Func<Session, Task<T>> work, CancellationToken cancel)
    {
        // Counted from the first failure, so that one slow attempt on a busy machine is not the last.
        Stopwatch? outage = null;
        while (true)
        {
            try
            {
                // On the thread pool, since SQLite blocks, and a grain's turns must not.
                return await Task.Run(() => database.ConnectAsync(writes, work, cancel), cancel).ConfigureAwait(false);
            }
            catch (Exception error) when (database.IsOutage(error))
            {
                if (patience != Timeout.InfiniteTimeSpan && (outage ??= Stopwatch.StartNew()).Elapsed >= patience)
                {
                    throw ClusterException.Outage($"The database is not available: {error.GetBaseException().Message.TrimEnd('.')}.");
                }
            }

            await Task.Delay(Pause, cancel).ConfigureAwait(false);
        }
    }
}
