using System.Net;

namespace EmCluster.Client;

/// <summary>A request that the cluster refused, or that did not reach it.</summary>
[GenerateSerializer, Alias("emcluster.cluster-exception")]
public sealed class ClusterException : Exception
{
    /// <summary>Describes a refusal by the status that the HTTP API gives it.</summary>
    public ClusterException(HttpStatusCode status, string message, Exception? innerException = null)
        : base(message, innerException) => Status = status;

    /// <summary>The kind of refusal, whether it came over HTTP or Orleans; 503 when the cluster could not be reached.</summary>
    [Id(0)]
    public HttpStatusCode Status { get; }

    /// <summary>Whether the cluster knows neither the job nor of its removal, as when a database's failover has undone it.</summary>
    [Id(1)]
    internal bool IsUnknownJob { get; init; }

    /// <summary>Whether an outage was told by a server, which so is known to be there.</summary>
    [Id(2)]
    internal bool IsAnswer { get; init; }

    internal bool IsOutage => Status is HttpStatusCode.ServiceUnavailable or HttpStatusCode.BadGateway or HttpStatusCode.GatewayTimeout;

    internal static ClusterException Outage(string message, Exception? cause = null) =>
        new(HttpStatusCode.ServiceUnavailable, message, cause);
}
