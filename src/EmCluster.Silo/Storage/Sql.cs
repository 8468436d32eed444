using System.Data.Common;

namespace EmCluster.Silo.Storage;

/// <summary>Runs statements, and runs them again while the database is out of reach, so each must be safe to repeat.</summary>
internal sealed class Sql(Database database, Patience patience)
{
    public Sql(Database database, TimeSpan patience)
        : this(database, new Patience(patience))
    {
    }

    public Task<int> ExecuteAsync(FormattableString statement, CancellationToken cancel) =>
        RunAsync(writes: true, session => session.ExecuteAsync(statement), cancel);

    public Task<List<T>> QueryAsync<T>(FormattableString statement, Func<DbDataReader, T> read, CancellationToken cancel) =>
        RunAsync(writes: false, session => session.QueryAsync(statement, read), cancel);

    public Task<bool> TransactAsync(Func<Session, Task<bool>> work, CancellationToken cancel) =>
        RunAsync(writes: true, session => session.TransactAsync(() => work(session)), cancel);

    /// <summary>Gives back the room of what has been deleted, if the database does not do that by itself.</summary>
    public Task ShrinkAsync(CancellationToken cancel) =>
        database.Shrinking is { } statement ? ExecuteAsync(statement, cancel) : Task.CompletedTask;

    private Task<T> RunAsync<T>(bool writes, Func<Session, Task<T>> work, CancellationToken cancel) =>
        patience.RunAsync(() => database.ConnectAsync(writes, work, cancel), database.Diagnose, cancel);
}
