using ClusterSegmentation.Formats.Bytes;

namespace ClusterSegmentation.Batch.Protocol;

/// <summary>A whole task or answer, from this process or from a lane. The receiver owns the bytes.</summary>
internal sealed record Handover(long Lease, Blob Bytes);
