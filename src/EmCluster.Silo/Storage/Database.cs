using System.Data.Common;
using System.Globalization;

namespace EmCluster.Silo.Storage;

/// <summary>What differs between PostgreSQL and SQLite. The statements are the same for both.</summary>
internal abstract class Database : IDisposable
{
    public virtual FormattableString? Shrinking => null;

    /// <summary>Connects, and brings the schema up to date.</summary>
    public static Database Open(EmClusterOptions options) =>
        options.Database is { } connection ? PostgresDatabase.Open(connection) : SqliteDatabase.Open(options.DataFolder);

    /// <summary>Runs work on a connection of its own, once.</summary>
    public abstract Task<T> ConnectAsync<T>(bool writes, Func<Session, Task<T>> work, CancellationToken cancel);

    /// <summary>Null unless the same work may succeed later.</summary>
    public abstract Outage? Diagnose(Exception error);

    public abstract void Dispose();
}

/// <summary>An open connection. The holes of a statement become parameters, so no value is ever read as SQL.</summary>
internal sealed class Session(DbConnection connection, CancellationToken cancel)
{
    private DbTransaction? transaction;

    public async Task<int> ExecuteAsync(FormattableString statement)
    {
        await using var command = Command(statement);
        return await command.ExecuteNonQueryAsync(cancel);
    }

    public async Task<List<T>> QueryAsync<T>(FormattableString statement, Func<DbDataReader, T> read)
    {
        await using var command = Command(statement);
        await using var reader = await command.ExecuteReaderAsync(cancel);
        var rows = new List<T>();
        while (await reader.ReadAsync(cancel))
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    /// <summary>Keeps the work's changes only if it returns true.</summary>
    public async Task<bool> TransactAsync(Func<Task<bool>> work)
    {
        await using var begun = transaction = await connection.BeginTransactionAsync(cancel);
        var keep = await work();
        await (keep ? begun.CommitAsync(cancel) : begun.RollbackAsync(cancel));
        transaction = null;
        return keep;
    }

    private DbCommand Command(FormattableString statement)
    {
        var command = connection.CreateCommand();
        var names = new object[statement.ArgumentCount];
        for (var i = 0; i < names.Length; i++)
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{i}", statement.GetArgument(i) ?? DBNull.Value);
            names[i] = parameter.ParameterName;
            command.Parameters.Add(parameter);
        }

        (command.CommandText, command.Transaction) = (string.Format(CultureInfo.InvariantCulture, statement.Format, names), transaction);
        return command;
    }
}
